# The sweeps of study.yaml with an Iwan joint. Its misfit is rough, so rounding in the data can move a value by some per cent.
#   octorig calibrate study-iwan.yaml --report beam.html
version: 1
name: Iwan joint and a cubic spring
model: iwan.yaml

# Fit the eight response-controlled sweeps, and predict the four force-controlled ones.
measurements: [ForcedFrequencyResponses.mat]
validate: [ForcedFrequencyResponses.mat]
select: { fit: ResponseControl, validate: ForceControl }

# The file gives the amplitude of acceleration with the phase of displacement, and names no channel.
mapping:
  files: "*.mat"
  columns: { phase: "displacement phase [rad]" }
  channel: drive-point

solver: { harmonics: 1 }
starts: 4

# The resonance wanders by about 0.1 Hz from sweep to sweep.
# Of twelve choices of model, `compare` and drift, this one best predicts the top of each response-controlled level
# from the other levels.
flaws: { drift: 0.0012 }
quantity: displacement # so that tables of displacement give the same result
weights: relative

fit:
  mass: { min: 0.5, max: 10 }
  frequency: { min: 70, max: 90 }
  zeta: { min: 1.0e-5, max: 0.02 }
  k3: { min: 1.0e+6, max: 1.0e+12 }
  kt: { min: 10, max: 2.0e+5 }
  slip: { min: 0.001, max: 100 }
  chi: { min: -0.95, max: 3 }
  beta: { min: 0.001, max: 100 }
