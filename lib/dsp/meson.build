lib_sources += files('cpu.c', 'fft.c', 'iq.c', 'line.c', 'median.c', 'smooth.c', 'tuner.c')
kernel_sources += files('fft_kernels.c', 'iq_kernels.c')
orc_programs += files('line_orc.orc', 'words_orc.orc')
