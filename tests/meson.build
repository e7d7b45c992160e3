support_includes = include_directories('support')
random_machine = files('support/random_machine.c')

cmocka = dependency('cmocka', required: get_option('tests'))
if not cmocka.found()
  subdir_done()
endif

foreach name : ['number', 'numerics', 'physics', 'search']
  unit = executable('test_' + name, 'unit/test_' + name + '.c', random_machine,
    include_directories: support_includes,
    dependencies: [internals, cmocka],
    build_by_default: false,
  )
  test(name, unit, suite: 'unit', timeout: 600)
  if name in ['numerics', 'physics'] and x86
    foreach set : ['plain', 'avx2']
      test(name + '-' + set, unit, suite: 'simd', env: {'FLUXFRONT_SIMD': set}, timeout: 600)
    endforeach
  endif
endforeach

# The system's Python, where the distribution's modules are.
python = find_program('/usr/bin/python3', 'python3')
foreach name : ['reference', 'winding', 'optimize', 'overnight', 'sweep', 'metrics', 'cures', 'export', 'import', 'verify']
  test(name, python,
    args: ['-B', '-m', 'unittest', 'test_' + name],
    workdir: meson.current_source_dir() / 'cli',
    env: {'FLUXFRONT': program.full_path()},
    depends: program,
    suite: 'cli',
    timeout: 600,
  )
endforeach
