title: evtcore
author: The evtcore developers
copyright: "2026"
logo: chapters/_static/logo.svg
only_build_toc_files: true
exclude_patterns: [_build, .venv, .pytest_cache, chapters/text, chapters/labs/text, chapters/notes/text, chapters/report/text, "**.ipynb_checkpoints"]
execute:
  execute_notebooks: force
  timeout: 300
bibtex_bibfiles: [chapters/references.bib]
parse:
  myst_enable_extensions: [amsmath, colon_fence, dollarmath]
html:
  favicon: chapters/_static/logo.svg
  extra_footer: An independent reproduction. The authors of the papers have not reviewed it.
launch_buttons:  # the theme's own are off; tools/launch.py makes ours
  binderhub_url: ""
  colab_url: ""
sphinx:
  recursive_update: true
  extra_extensions: [sphinx_proof, sphinx-mathjax-offline]
  local_extensions:
    author_year: tools/
    citable_figures: tools/
    downloads: tools/
    execute_together: tools/
    explorables: tools/
    launch: tools/
    moved_addresses: tools/
    no_thebe: tools/
    quiet_code: tools/
    reference: tools/
    search_results: tools/
  config:
    nitpicky: true  # a docstring's link that leads nowhere fails the build
    toc_object_entries: false
    copybutton_prompt_text: '>>> |\.\.\. ?'
    copybutton_prompt_is_regexp: true
    bibtex_reference_style: author_year_round
    bibtex_default_style: by_author
    nb_render_markdown_format: myst
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    mathjax3_config:
      chtml: {matchFontHeight: false}  # so that a formula's width does not depend on the reader's fonts
    html_static_path: [chapters/_static]
    html_css_files: [book.css, wide.css]
    html_js_files: [forward.js, wide.js]
    html_search_scorer: tools/search_scorer.js
    html_theme_options:
      logo: {text: evtcore, alt_text: The front page}
      navbar_persistent: []  # otherwise the sidebar's button is dead on a phone
