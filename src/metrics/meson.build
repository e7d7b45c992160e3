sources += files(
  'as_built.c', 'assessment.c', 'circuit.c', 'convergence.c', 'drive.c', 'evaluator.c',
  'loading.c', 'metric.c', 'power.c', 'rotor_flux.c', 'size.c', 'snapshot.c', 'stator_flux.c',
  'torque.c',
)
