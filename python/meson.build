python_install = import('python').find_installation('python3', required: false)
if python_install.found()
  folder = get_option('python_dir')
  folder = (folder != '' ? folder : python_install.get_install_dir(pure: true)) / 'fluxfront'
  install_data('fluxfront/__init__.py', 'fluxfront/py.typed', install_dir: folder)
  configure_file(input: 'library.txt.in', output: 'library.txt', install_dir: folder,
    configuration: {'LIBRARY': get_option('prefix') / get_option('libdir') / 'libfluxfront.so.1'})
endif
