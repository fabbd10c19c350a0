version: 1
parameters:
  deadWeightKg: 15
  kt: 1.17e8
  mu: 0.5
  zeta: 0.002
  innerRadius: 0.0868
  outerRadius: 0.2598
  diskThickness: 0.0085
  clampStiffness: 6.0e5
  bladeLength: 0.0887
  bladeWidth: 0.0438
  bladeThickness: 0.0029
  platformAt: 0.31
  platformMass: 0.2
structure:
  kind: bladed-disk
  sectors: 24
  disk: { innerRadius: innerRadius, outerRadius: outerRadius, thickness: diskThickness }
  clamp: { rotationalStiffness: clampStiffness }
  blade: { length: bladeLength, width: bladeWidth, thickness: bladeThickness }
  platform: { at: platformAt, mass: platformMass }
  damping: { modalRatio: zeta }
dampers:
  - shape: cylinder
    radius: 0.006
    length: 0.024
    angleDeg: 45
    points: 5
    load: { deadWeightKg: deadWeightKg }
    kn: { lineContact: palmgren }
    kt: kt
    mu: mu
engineOrder: 2
excitation: { tip: 1 }
outputs:
  blade: { tip: 1 }
