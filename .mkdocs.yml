site_name: ot-slope
site_dir: out/site
use_directory_urls: false  # so that the site also opens from a folder
exclude_docs: |
  __pycache__/
  /models/draw.py
  /course/pages.py

theme:
  name: mkdocs
  highlightjs: false  # it would be fetched from another host

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Contents: index.md
  - First steps:
      - first-steps.md
      - explore.md
      - Course:
          - course/index.md
          - course/1_probability.md
          - course/2_fosm.md
          - course/3_form.md
          - course/4_point_estimates.md
          - course/5_samples.md
          - course/6_correlation.md
          - course/7_bolt_force.md
          - course/8_your_own_model.md
          - course/9_whole_slope.md
          - course/10_from_openturns.md
          - course/11_slip.md
          - course/12_flood.md
          - course/13_inclinometer.md
  - Jobs:
      - jobs/cutting.md
      - jobs/dyke.md
      - jobs/dam.md
      - jobs/rock-cut.md
      - jobs/excavation.md
      - jobs/many-sections.md
  - Methods:
      - summary.md
      - methods.md
      - whole-slope.md
      - fields.md
      - design.md
      - observations.md
      - openturns.md
  - Reference:
      - command.md
      - study-file.md
      - tables.md
      - report.md
      - result.md
      - python.md
      - parallel.md
      - limits.md
      - Models:
          - models/section.md
          - models/strength.md
          - models/water.md
          - models/slope.md
          - models/embankment.md
          - models/fem.md
          - models/wall.md
          - models/block.md
          - models/plane.md
          - models/wedge.md
          - models/key-block.md
          - models/formula.md
  - Verification:
      - verification.md
      - performance.md
      - upgrading.md
      - architecture.md
