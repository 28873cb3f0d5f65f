# `geostat-edu book` executes the pages itself, then hands them and this file to Jupyter Book.
title: Geostatistics
author: the geostat-edu contributors
copyright: ""
only_build_toc_files: true
execute:
  execute_notebooks: "off"
parse:
  myst_enable_extensions: [colon_fence, dollarmath]
html:
  favicon: _static/icon.svg
  use_multitoc_numbering: false
latex:
  use_jupyterbook_latex: false
sphinx:
  recursive_update: true
  extra_extensions:
    - sphinx_exercise
    - geostat_edu._book.sphinx_glue
  config:
    project: Geostatistics
    language: en
    mathjax_path: mathjax/tex-chtml.js
    html_context:
      default_mode: auto
    html_copy_source: false
    html_show_copyright: false
    html_use_index: false
    html_domain_indices: false
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    togglebutton_hint: Show
    togglebutton_hint_hide: Hide
    html_theme_options:
      use_download_button: false
      use_fullscreen_button: false
      navigation_with_keys: false
      footer_content_items: [extra-footer.html]
      extra_footer: geostat-edu, under the BSD 3-Clause licence. Sources and data are credited in appendix F.
