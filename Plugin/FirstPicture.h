// Gives each of Rho's filters a NewPanel, and each output a Look on its first Apply.
#ifndef RHO_PLUGIN_FIRST_PICTURE_H
#define RHO_PLUGIN_FIRST_PICTURE_H

#include <QObject>

class pqDataRepresentation;
class pqPipelineSource;

class FirstPicture : public QObject {
  Q_OBJECT

public:
  using QObject::QObject;

  void Start();
  void Stop();

private:
  void Watch(pqPipelineSource *source, pqDataRepresentation *shown);
};

#endif
