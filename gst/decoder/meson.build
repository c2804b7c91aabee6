gst_sources += files('cvbsdec.c', 'delivery.c', 'events.c', 'leader.c', 'monitor.c', 'output.c',
                     'pictures.c', 'properties.c', 'qos.c', 'setup.c', 'stream.c')
