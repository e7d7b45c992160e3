sources += files(
  'assessment.c', 'circuit.c', 'convergence.c', 'drive.c', 'evaluator.c', 'metric.c',
  'snapshot.c', 'torque.c',
)
