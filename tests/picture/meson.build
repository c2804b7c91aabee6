test_deps += dependency('gstreamer-controller-1.0')
test_programs += {
  'cvbsdec-caps': files('caps.c', 'rig.c') + vbi_meta_sources,
  'cvbsdec-controls': files('controls.c', 'rig.c'),
  'cvbsdec-leader': files('leader.c'),
  'cvbsdec-manners': files('manners.c', 'rig.c'),
  'cvbsdec-stream': files('stream.c', 'rig.c', '../../gst/common/caps.c',
                          '../../gst/common/timeline.c'),
  'cvbsdec-live': files('live.c'),
  'inputs': files('inputs.c'),
  'output': files('output.c'),
  'secam': files('secam.c', 'field.c'),
}
bench_programs += {'picture': files('bench.c', 'field.c')}
