title: Time Series Analysis
author: The tscourse authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "_build", "**.ipynb_checkpoints", "tscourse", "tests", "exercises", "docs"]
bibtex_bibfiles: [book/references.bib]

execute:
  execute_notebooks: force
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, dollarmath, deflist, smartquotes]

html:
  favicon: book/_static/favicon.svg
  home_page_in_navbar: true
  extra_footer: Text and code are under the MIT licence. Data keep their own terms.

launch_buttons:
  binderhub_url: ""

latex:
  latex_engine: xelatex
  latex_documents:
    targetname: tscourse.tex

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx_proof
    - sphinx_exercise
    - sphinx-mathjax-offline
    - tscourse.publishing.extension
  config:
    language: en
    html_static_path: [book/_static]
    html_css_files: [course.css]
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_use_ivar: true
    latex_additional_files: [book/_latex/bbm.sty]
    latex_domain_indices: false
    latex_elements:
      papersize: a4paper
      figure_align: H
      fncychap: ""
      extraclassoptions: oneside
      sphinxsetup: >-
        verbatimforcewraps, pre_border-radius=0pt, pre_border-width=0pt,
        div.note_border-width=0pt, div.note_border-left-width=2pt, div.note_border-radius=0pt,
        div.note_border-TeXcolor={RGB}{0,114,178}, div.note_background-TeXcolor={RGB}{245,248,251},
        div.note_title-background-TeXcolor={RGB}{245,248,251}, div.note_title-icon={}
      preamble: |
        \setmonofont{DejaVu Sans Mono}[Scale=0.85]
        \newcolumntype{T}{L}
        \AtBeginEnvironment{sphinxadmonition}{\Needspace{8\baselineskip}}
        % The appendix has its own heading.
        \renewenvironment{sphinxthebibliography}[1]
          {\def\chapter*##1{}\begin{thebibliography}{#1}}{\end{thebibliography}}
        \renewcommand{\sphinxstyleindexentry}[1]{#1}
      printindex: '\raggedright\small\printindex'
      fvset: '\fvset{fontsize=\footnotesize}'
    toc_object_entries_show_parents: hide
    # Definitions, theorems and examples share one counter in each chapter.
    prf_realtyp_to_countertyp:
      definition: theorem
      proposition: theorem
      lemma: theorem
      corollary: theorem
      example: theorem
      remark: theorem
      algorithm: theorem
    html_theme_options:
      logo:
        text: Time Series Analysis
      navbar_persistent: []  # the sidebar has the search box
      use_fullscreen_button: false
      search_bar_text: Search the book
