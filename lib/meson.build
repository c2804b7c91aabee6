# Each folder adds to these lists. Kernel sources are compiled once for each vector level.
lib_sources = []
lib_deps = [glib_dep, m_dep]
kernel_sources = []
orc_programs = []

foreach job : ['core', 'dsp', 'capture', 'detect', 'demod', 'sound', 'rf', 'sync', 'colour', 'motion',
               'comb', 'restore', 'output', 'decoder', 'file', 'encoder', 'vbi', 'bt656', 'chips', 'measure']
  subdir(job)
endforeach

lib_inc = include_directories('.', 'include')
lib_args = ['-DG_LOG_DOMAIN="cvbs"']
if orc_dep.found()
  lib_deps += orc_dep
else
  lib_args += '-DDISABLE_ORC'
endif

# The generated code holds each program's plain C too, so orcc is needed even without ORC.
orcc = find_program('orcc', native: true)
# Code for ORC 0.4.33 compiles a program on first use, behind a flag that orders nothing for a
# second thread.
make_atomic = [find_program('sed', native: true), 's/volatile int p_inited/_Atomic int p_inited/']
orc_headers = []
foreach program : orc_programs
  orcc_command = [orcc, '--include', 'stdint.h', '--compat', '0.4.33', '-o', '@OUTPUT@', '@INPUT@']
  orc_headers += custom_target(input: program, output: '@BASENAME@.h',
                               command: orcc_command + '--header')
  generated = custom_target(input: program, output: '@BASENAME@.in',
                            command: orcc_command + '--implementation')
  lib_sources += custom_target(input: generated, output: '@BASENAME@.c', capture: true,
                               command: make_atomic + '@INPUT@')
endforeach

vector_levels = {
  'scalar': ['-DCVBS_LEVEL_SCALAR'] +
            cc.get_supported_arguments('-fno-tree-vectorize', '-fno-slp-vectorize'),
  'base': [],
}
if host_machine.cpu_family() == 'x86_64'
  avx2 = ['-mavx2', '-mfma', '-mbmi2', '-mprfchw']
  vector_levels += {
    # GCC would make all the products of a long sum before it adds any, and run out of registers.
    'avx2': avx2 + cc.get_supported_arguments('-fno-tree-ter'),
    'avx512': avx2 + ['-mavx512bw', '-mavx512dq', '-mavx512vl', '-mavx512vnni', '-mavx512vbmi'],
  }
endif
# While floats may trap, GCC does not vectorise a loop that clamps them.
kernel_args = lib_args + cc.get_supported_arguments('-Wno-psabi', '-Wno-pass-failed',
                                                    '-fno-trapping-math')
if get_option('fuzzers')
  # Kernels have no branches for a fuzzer to explore.
  kernel_args += '-fno-sanitize=fuzzer-no-link'
endif
kernel_libs = []
foreach level, flags : kernel_sources.length() > 0 ? vector_levels : {}
  kernel_libs += static_library('kernels-' + level, kernel_sources,
    c_args: kernel_args + flags + ['-DCVBS_LEVEL=' + level],
    include_directories: lib_inc,
    dependencies: lib_deps,
    gnu_symbol_visibility: 'hidden',
  )
endforeach

# The plugin and the tests link this archive, so they reach more than the public API promises.
cvbs_internal = static_library('cvbs-internal', lib_sources, orc_headers,
  c_args: lib_args,
  include_directories: lib_inc,
  dependencies: lib_deps,
  link_whole: kernel_libs,
  gnu_symbol_visibility: 'hidden',
)
cvbs_internal_dep = declare_dependency(link_with: cvbs_internal, include_directories: lib_inc,
                                       dependencies: lib_deps)

# The linker leaves out all that the public functions do not reach.
libcvbs = library('cvbs', link_whole: cvbs_internal, dependencies: lib_deps,
                  link_args: cc.get_supported_link_arguments('-Wl,--gc-sections'),
                  version: meson.project_version(), install: true)
cvbs_dep = declare_dependency(link_with: libcvbs, include_directories: 'include',
                              dependencies: glib_dep)
meson.override_dependency('cvbs', cvbs_dep)
install_subdir('include/cvbs', install_dir: get_option('includedir'))
import('pkgconfig').generate(libcvbs, description: 'Decoder of composite video',
                             requires: glib_dep)
