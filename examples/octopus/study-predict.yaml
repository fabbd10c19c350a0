# The fit of study.yaml without the stuck frequency of nodal diameter 4, which it then predicts.
version: 1
model: model.yaml
measurements: [hammer-free.csv, hammer-stuck.csv]

fit:
  clampStiffness: { min: 1.0e4, max: 1.0e7 }
  diskThickness: { min: 0.005, max: 0.02 }
  bladeThickness: { min: 0.002, max: 0.008 }
  platformAt: { min: 0.1, max: 0.7 }
  platformMass: { min: 0.02, max: 2 }

frequencies:
  rows:
    - { nodalDiameter: 4, contacts: stuck, weight: 0 }
