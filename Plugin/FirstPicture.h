// Gives each output of Rho a useful look on its first Apply. A colour scale keeps following
// the data until the user changes it.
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
