site_name: ot-slope
site_dir: out/site
use_directory_urls: false  # so that the site also opens from a folder
exclude_docs: |
  __pycache__/
  /models/draw.py

theme:
  name: mkdocs
  highlightjs: false  # it would be fetched from another host

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start: index.md
  - Course: course/index.md
  - Studies:
      - command.md
      - study-file.md
      - tables.md
      - summary.md
      - methods.md
      - design.md
      - observations.md
      - report.md
      - result.md
      - python.md
      - openturns.md
      - parallel.md
      - limits.md
  - Models:
      - models/section.md
      - models/strength.md
      - models/water.md
      - models/slope.md
      - models/embankment.md
      - models/fem.md
      - whole-slope.md
      - fields.md
      - models/wall.md
      - models/block.md
      - models/plane.md
      - models/wedge.md
      - models/key-block.md
      - models/formula.md
  - About:
      - upgrading.md
      - verification.md
      - performance.md
      - architecture.md
