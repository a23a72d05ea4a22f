# nbs/_quarto.yml links here. The order of the pages is in nbs/sidebar.yml; nbdev writes nbs/nbdev.yml.
project:
  type: website
  resources: [site/tex-svg-full.js]  # tools/processor.py puts it there

format:
  html:
    theme: [cosmo, site/style.scss]
    include-after-body: site/search.inc
    html-math-method: {method: mathjax, url: /site/tex-svg-full.js}
    variables: {mathjax: false}  # or the template also loads a polyfill from another host
    html-table-processing: none
    format-links: false
    toc: true
    toc-depth: 2
    grid: {sidebar-width: 250px, body-width: 900px, margin-width: 200px}

website:
  page-navigation: true
  navbar:
    background: primary
    search: true
  sidebar:
    style: floating
    collapse-level: 1

metadata-files: [nbdev.yml, sidebar.yml]
