share = get_option('datadir')

install_data('fluxfront.bash', rename: 'fluxfront', install_dir: share / 'bash-completion/completions')
install_subdir('../problems', install_dir: share / 'fluxfront')
install_data('../examples/arc_study.c', '../scripts/array.sbatch', install_dir: share / 'fluxfront')
install_subdir('../docs', install_dir: share / 'doc/fluxfront')
install_data('../README.md', install_dir: share / 'doc/fluxfront')

if meson.can_run_host_binaries()
  custom_target(output: 'problem.schema.json', command: [program, 'reference', '--json'],
    capture: true, install: true, install_dir: share / 'fluxfront')
  custom_target(input: 'manual.py', output: 'fluxfront.1',
    command: [find_program('python3'), '@INPUT@', program],
    capture: true, install: true, install_dir: get_option('mandir') / 'man1')
endif
