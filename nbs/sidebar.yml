website:
  sidebar:
    contents:
    - index.ipynb
    - section: Guides
      contents:
      - guides/01_which_method.ipynb
      - guides/02_settings.ipynb
      - guides/03_your_own_data.ipynb
      - guides/04_from_r_or_ruptures.ipynb
      - guides/05_extending.ipynb
      - guides/06_explorer.ipynb
      - guides/07_performance.ipynb
      - guides/08_developing.ipynb
    - section: WCM.gSa
      contents:
      - method/01_cusum.ipynb
      - method/02_rules.ipynb
      - method/03_path.ipynb
      - method/04_gappy.ipynb
      - method/05_schwarz.ipynb
      - method/06_gsa.ipynb
      - method/07_refine.ipynb
    - section: Making it fast
      contents:
      - method/08_envelope.ipynb
      - method/09_pruning.ipynb
      - method/10_sweep.ipynb
      - method/11_search.ipynb
      - method/12_gram.ipynb
      - method/13_pipeline.ipynb
      - method/20_compiled.ipynb
      - method/21_checks.ipynb
    - section: WCM.GLS
      contents:
      - gls/01_idea.ipynb
      - gls/02_noise.ipynb
      - gls/03_steps.ipynb
      - gls/04_outliers.ipynb
      - gls/05_uneven.ipynb
      - gls/06_price.ipynb
      - gls/07_moves.ipynb
      - gls/08_select.ipynb
      - gls/09_uncertainty.ipynb
      - gls/10_bootstrap.ipynb
    - section: Theory by simulation
      contents:
      - studies/01_noise_bound.ipynb
      - studies/02_path_theory.ipynb
      - studies/03_grid.ipynb
      - studies/04_selection_theory.ipynb
    - section: Studies
      contents:
      - studies/05_simulation.ipynb
      - studies/06_gls_exam.ipynb
      - studies/07_uncertainty_exam.ipynb
      - studies/08_comparison.ipynb
      - studies/09_strong.ipynb
      - studies/10_london.ipynb
      - studies/11_hadcet.ipynb
    - section: Running a study
      contents:
      - studies/20_scenarios.ipynb
      - studies/21_family.ipynb
      - studies/22_metrics.ipynb
      - studies/23_runner.ipynb
      - studies/24_faults.ipynb
      - studies/29_package.ipynb
    - section: Comparators
      contents:
      - baselines/01_decafs.ipynb
      - baselines/02_depsmuce.ipynb
      - baselines/03_sncp.ipynb
      - baselines/04_idetect.ipynb
      - baselines/05_segneigh.ipynb
      - baselines/20_shared.ipynb
      - baselines/29_package.ipynb
    - section: Toolkit
      contents:
      - toolkit/01_series.ipynb
      - toolkit/02_detect.ipynb
      - toolkit/03_result.ipynb
      - toolkit/04_plots.ipynb
      - toolkit/05_source.ipynb
      - toolkit/06_cells.ipynb
      - toolkit/07_dates.ipynb
      - toolkit/08_layout.ipynb
      - toolkit/09_files.ipynb
      - toolkit/10_seasonality.ipynb
      - toolkit/11_diagnostics.ipynb
      - toolkit/12_batch.ipynb
      - toolkit/13_detector.ipynb
      - toolkit/14_output.ipynb
      - toolkit/15_cli.ipynb
      - toolkit/16_datasets.ipynb
      - toolkit/20_report.ipynb
      - toolkit/21_parallel.ipynb
      - toolkit/22_main.ipynb
      - toolkit/23_clock.ipynb
      - 99_package.ipynb
    - reference.ipynb
