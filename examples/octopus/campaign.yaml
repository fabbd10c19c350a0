# The thesis's whole job, rehearsed: the Octopus wheel is measured on the virtual rig, and its dampers are calibrated.
#   octorig run campaign.yaml --out run.sqlite --live
# Measuring takes a minute or two, since all 24 blades and their rigid dampers are integrated in time.
# Calibrating the whole wheel takes about three more, on two cores.
version: 1
name: Virtual Octopus, engine order 2

rig:
  kind: virtual
  model: model.yaml
  parameters: { kt: 1.4e+8, mu: 0.55, zeta: 0.006 } # the true values, which the study does not know
  flaws: true # mistuned blades, unequal dampers and magnets, errors of gain and frequency, delay and drift
  seed: 1

limits: { driveVolts: 5, velocity: 0.5, durationMinutes: 30 }
measurement: { readSeconds: 0.1, expectedZeta: 0.005 }

study: study-dampers.yaml

sweeps:
  # The bare disk gives zeta, the force's gain and the disk's own frequency.
  - { engineOrder: 2, dampers: out, forceN: 0.1, fromHz: 128, toHz: 137, points: 16 }
  # Stuck dampers give kt, and slipping ones mu.
  - { engineOrder: 2, deadWeightKg: 15, forceN: 0.05, fromHz: 143, toHz: 152, points: 13 }
  - { engineOrder: 2, deadWeightKg: 15, forceN: [0.3, 1], fromHz: 138, toHz: 150, points: 9 }
