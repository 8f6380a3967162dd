<OutputPort name="Points" index="0"/>
<OutputPort name="Rounds" index="1"/>
