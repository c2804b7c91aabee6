lib_sources += files('error.c', 'field.c', 'lead_in.c', 'locked.c', 'medium.c', 'packing.c', 'quantities.c', 'settings.c',
                     'standard.c', 'tailed.c', 'workers.c')
orc_programs += files('packing_orc.orc')
