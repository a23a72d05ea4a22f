project:
  output-dir: _docs

website:
  title: "wcmgsa"
  site-url: "/"
  description: "Find shifts in the mean of a time series whose noise is autocorrelated"
  repo-branch: main
  repo-url: ""

format-links:
  - html
  - format: commonmark
    text: Markdown
