# One sector of the blisk as CalculiX exports it. The bore is clamped in the deck, so it has no rows.
version: 1

structure:
  kind: cyclic
  sectors: 24
  units: mm-tonne-s
  mass: { file: export.mas } # export.dof, beside it, names the rows
  stiffness: { file: export.sti }
  nodes: { file: mesh.inp }
  boundaries: { left: LEFT, right: RIGHT, axis: z }
