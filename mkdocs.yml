site_name: sumo_v2x
site_description: Store-carry-forward V2X routing, co-simulated with SUMO
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false  # it would come from another host
extra_css: [site.css]
plugins: [search]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Overview: index.md
  - Tutorial: tutorial.md
  - Upgrading: upgrading.md
  - How to:
      - how-to/my-city.md
      - how-to/compare-routers.md
      - how-to/send-data.md
      - how-to/own-router.md
      - how-to/calibrate.md
      - how-to/gps-tracks.md
      - how-to/place-rsus.md
      - how-to/cluster.md
  - Concepts:
      - concepts/protocol.md
      - concepts/policies.md
      - concepts/opportunistic.md
      - concepts/routers.md
      - concepts/radio.md
      - concepts/calibration.md
      - concepts/closed-forms.md
      - concepts/glossary.md
  - Findings:
      - findings/results.md
      - findings/paper.md
  - Reference:
      - reference/settings.md
      - reference/python.md
      - reference/inputs.md
      - reference/outputs.md
      - reference/rules.md
      - reference/scenarios.md
      - reference/recordings.md
      - reference/sweeps.md
      - reference/placement.md
      - reference/gui.md
      - reference/report.md
  - Maintainers:
      - maintainers/contributing.md
      - maintainers/architecture.md
      - maintainers/speed.md
      - maintainers/methods.md
      - maintainers/formulas.md
