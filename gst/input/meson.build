gst_sources += files('capturereader.c', 'cvbscaptureparse.c', 'cvbsparse.c', 'layout.c', 'opener.c',
                     'playout.c', 'typefind.c')
