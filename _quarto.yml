# nbs/_quarto.yml links here. The order of the pages is in nbs/sidebar.yml.
project:
  type: website

format:
  html:
    theme: cosmo
    toc: true
    toc-location: left
    code-overflow: wrap
    grid:
      body-width: 1100px
      margin-width: 0px
    include-in-header:
      text: "<style>.cell-output pre, .cell-output pre code { white-space: pre-wrap; font-size: 0.78rem; }</style>"

website:
  navbar:
    background: primary
    search: true
  sidebar:
    style: floating
    collapse-level: 1

metadata-files: [nbdev.yml, sidebar.yml]
