# Lets the calibration steer the test: one sweep is planned, and it chooses the rest.
#   octorig run adaptive.yaml --out adaptive.sqlite
version: 1
name: Virtual rig, steered by its calibration
rig: { kind: virtual }
limits: { driveVolts: 5, velocity: 0.5, durationMinutes: 120 }

study: study.yaml
adaptive:
  precision: { kt: 0.0001, mu: 0.001, zeta: 0.002 } # half-widths of the 95 % intervals; 0.001 is 0.1 %
  maxForceN: 1

sweeps:
  - { engineOrder: 2, deadWeightKg: 5, forceN: 0.3, fromHz: 136, toHz: 154, points: 19 }
