gst_sources += files('audiopad.c', 'balance.c', 'caps.c', 'dropoutmeta.c', 'enums.c', 'error.c',
                     'feed.c', 'locking.c', 'log.c', 'measuremeta.c', 'members.c', 'pool.c',
                     'preset.c', 'reader.c', 'readerseek.c', 'segment.c', 'settings.c', 'status.c',
                     'timeline.c', 'upstream.c')
