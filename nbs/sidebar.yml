# The reading order. `make tidy` writes each page's "Next" link from it, for every section but Internals.
website:
  sidebar:
    contents:
    - href: index.ipynb
      text: A ten-minute tour
    - section: Guides
      contents:
      - guides/01_choosing.ipynb
      - guides/02_your_own_data.ipynb
      - guides/03_monitoring.ipynb
      - guides/04_from_r_or_ruptures.ipynb
      - guides/05_command.ipynb
      - guides/06_explorer.ipynb
      - guides/07_extending.ipynb
      - guides/08_performance.ipynb
    - section: WCM.gSa
      contents:
      - method/01_cusum.ipynb
      - method/02_path.ipynb
      - method/03_gappy.ipynb
      - method/04_schwarz.ipynb
      - method/05_gsa.ipynb
      - method/06_refine.ipynb
      - method/07_rules.ipynb
    - section: WCM.GLS
      contents:
      - gls/01_plain.ipynb
      - gls/02_shapes.ipynb
      - gls/03_noise.ipynb
      - gls/04_drift.ipynb
      - gls/05_background.ipynb
      - gls/06_penalty.ipynb
      - gls/07_model.ipynb
      - gls/08_search.ipynb
      - gls/09_uncertainty.ipynb
      - gls/10_constants.ipynb
    - section: Proposals for WCM.GLS
      contents:
      - proposals/01_outliers.ipynb
      - proposals/02_variance.ipynb
      - proposals/03_periods.ipynb
      - proposals/04_seasons.ipynb
      - proposals/05_curves.ipynb
      - proposals/06_analysis.ipynb
    - section: Tests, events, alarms and panels
      contents:
      - toolkit/02_detect.ipynb
      - toolkit/03_effect.ipynb
      - stream/01_bank.ipynb
      - toolkit/04_monitor.ipynb
      - panel/01_pooling.ipynb
      - panel/02_events.ipynb
      - toolkit/05_shared.ipynb
    - section: Evidence
      contents:
      - evidence/01_path_theory.ipynb
      - evidence/02_selection_theory.ipynb
      - evidence/03_simulation.ipynb
      - evidence/04_comparison.ipynb
      - evidence/05_gls_exam.ipynb
      - evidence/06_real_series.ipynb
      - evidence/07_london.ipynb
      - evidence/08_hadcet.ipynb
      - evidence/09_effects.ipynb
      - evidence/10_monitor.ipynb
      - evidence/11_shared.ipynb
    - section: Reference
      contents:
      - reference.ipynb
      - datasets.ipynb
      - notation.ipynb
      - bibliography.ipynb
      - guides/09_developing.ipynb
    - section: Internals
      contents:
      - section: Foundations
        contents:
        - core/01_compiled.ipynb
        - core/02_checks.ipynb
        - core/03_series.ipynb
        - core/04_parallel.ipynb
        - core/05_progress.ipynb
        - core/06_moved.ipynb
      - section: Kernels
        contents:
        - fast/01_search.ipynb
        - fast/02_stages.ipynb
        - fast/03_filters.ipynb
        - fast/04_regression.ipynb
        - fast/05_scan.ipynb
        - fast/06_running.ipynb
      - section: Results
        contents:
        - results/01_description.ipynb
        - results/02_result.ipynb
        - results/03_report.ipynb
        - results/04_diagnostics.ipynb
        - results/05_plots.ipynb
        - results/06_effect.ipynb
        - panel/03_result.ipynb
      - section: Monitoring
        contents:
        - stream/02_background.ipynb
        - stream/03_watch.ipynb
      - section: Reading files
        contents:
        - files/01_source.ipynb
        - files/02_cells.ipynb
        - files/03_layout.ipynb
        - files/04_table.ipynb
        - files/05_labels.ipynb
        - files/06_keys.ipynb
        - files/07_read.ipynb
      - section: Entry points
        contents:
        - toolkit/01_arguments.ipynb
        - toolkit/06_batch.ipynb
        - toolkit/07_detector.ipynb
        - toolkit/08_seasonality.ipynb
        - toolkit/09_output.ipynb
        - toolkit/10_cli.ipynb
        - toolkit/11_main.ipynb
        - 99_package.ipynb
      - section: Running a study
        contents:
        - baselines.ipynb
        - study/01_scenarios.ipynb
        - study/02_plain.ipynb
        - study/03_family.ipynb
        - study/04_backgrounds.ipynb
        - study/05_runner.ipynb
        - study/06_labelled.ipynb
        - study/07_calibration.ipynb
        - study/08_package.ipynb
