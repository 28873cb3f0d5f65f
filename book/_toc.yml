format: jb-book
root: index
parts:
  - caption: I. Foundations
    chapters:
      - glob: foundations/*
  - caption: II. Variography
    chapters:
      - glob: variography/*
  - caption: III. Kriging
    chapters:
      - glob: kriging/*
  - caption: IV. Validation, optimisation, simulation
    chapters:
      - glob: simulation/*
  - caption: V. The Fontainebleau theory
    chapters:
      - glob: theory/*
  - caption: Appendices
    chapters:
      - glob: appendices/*
