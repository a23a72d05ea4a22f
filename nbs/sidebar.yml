website:
  sidebar:
    contents:
    - index.ipynb
    - section: Learn
      contents:
      - guides/01_which_method.ipynb
      - section: WCM.gSa
        contents:
        - method/01_cusum.ipynb
        - method/03_path.ipynb
        - method/04_gappy.ipynb
        - method/05_schwarz.ipynb
        - method/06_gsa.ipynb
        - method/07_refine.ipynb
      - section: WCM.GLS
        contents:
        - gls/01_idea.ipynb
        - gls/02_plain.ipynb
        - gls/03_shapes.ipynb
        - gls/04_noise.ipynb
        - gls/05_drift.ipynb
        - gls/06_background.ipynb
        - gls/07_penalty.ipynb
        - gls/08_model.ipynb
        - gls/09_inputs.ipynb
        - gls/10_moves.ipynb
        - gls/11_search.ipynb
        - gls/12_uncertainty.ipynb
        - gls/13_own_noise.ipynb
        - gls/14_constants.ipynb
        - gls/15_averaging.ipynb
      - section: Proposals
        contents:
        - proposals/01_outliers.ipynb
        - proposals/02_variance.ipynb
        - proposals/03_repeats.ipynb
        - proposals/04_periods.ipynb
        - proposals/05_edges.ipynb
        - proposals/06_holidays.ipynb
        - proposals/07_seasons.ipynb
        - proposals/08_evolution.ipynb
        - proposals/09_curves.ipynb
        - proposals/10_scale.ipynb
        - proposals/11_closures.ipynb
        - proposals/12_overview.ipynb
        - proposals/13_analysis.ipynb
      - toolkit/10_bootstrap.ipynb
      - section: Several series
        contents:
        - panel/01_members.ipynb
        - panel/02_pooling.ipynb
        - panel/03_views.ipynb
        - panel/04_events.ipynb
      - stream/01_bank.ipynb
      - guides/06_explorer.ipynb
    - section: Use
      contents:
      - guides/03_your_own_data.ipynb
      - guides/02_settings.ipynb
      - toolkit/12_shared.ipynb
      - toolkit/13_effect.ipynb
      - toolkit/15_monitor.ipynb
      - guides/09_monitoring.ipynb
      - guides/04_from_r_or_ruptures.ipynb
      - reference.ipynb
    - section: Extend
      contents:
      - guides/05_extending.ipynb
      - study/09_calibration.ipynb
    - section: Evidence
      contents:
      - section: The theory of WCM.gSa
        contents:
        - evidence/01_noise_bound.ipynb
        - evidence/03_grid.ipynb
        - evidence/02_path_theory.ipynb
        - evidence/04_selection_theory.ipynb
      - section: Simulations
        contents:
        - evidence/05_simulation.ipynb
        - evidence/06_gls_exam.ipynb
        - evidence/13_ablation.ipynb
        - evidence/07_uncertainty_exam.ipynb
        - evidence/08_comparison.ipynb
        - evidence/09_strong.ipynb
        - evidence/14_shared.ipynb
        - evidence/17_monitor.ipynb
      - section: Real series
        contents:
        - evidence/12_real_series.ipynb
        - evidence/16_effects.ipynb
        - evidence/10_london.ipynb
        - evidence/11_hadcet.ipynb
        - evidence/15_shared_cases.ipynb
      - guides/07_performance.ipynb
    - section: Appendix
      contents:
      - notation.ipynb
      - bibliography.ipynb
      - method/02_rules.ipynb
    - section: Internals
      contents:
      - guides/08_developing.ipynb
      - section: Entry points
        contents:
        - toolkit/01_detect.ipynb
        - toolkit/09_arguments.ipynb
        - toolkit/14_event_arguments.ipynb
        - toolkit/16_monitor_arguments.ipynb
        - toolkit/17_monitor_command.ipynb
        - toolkit/11_holidays.ipynb
        - toolkit/02_batch.ipynb
        - toolkit/08_ranking.ipynb
        - toolkit/03_detector.ipynb
        - toolkit/04_seasonality.ipynb
        - toolkit/05_cli.ipynb
        - toolkit/06_output.ipynb
        - toolkit/07_main.ipynb
        - toolkit/20_ahead.ipynb
        - method/08_pipeline.ipynb
        - method/09_contrast.ipynb
        - datasets.ipynb
        - 99_package.ipynb
      - section: Monitoring
        contents:
        - stream/02_kernel.ipynb
        - stream/03_timeline.ipynb
        - stream/04_background.ipynb
        - stream/05_watch.ipynb
        - stream/06_start.ipynb
        - stream/07_state.ipynb
        - stream/08_plot.ipynb
      - section: Kernels
        contents:
        - fast/01_envelope.ipynb
        - fast/02_pruning.ipynb
        - fast/03_sweep.ipynb
        - fast/04_search.ipynb
        - fast/05_gram.ipynb
        - fast/06_refine.ipynb
        - fast/07_fused.ipynb
        - fast/08_burg.ipynb
        - fast/09_filters.ipynb
        - fast/10_subset.ipynb
        - fast/11_regression.ipynb
        - fast/12_scan.ipynb
        - fast/13_contrasts.ipynb
        - fast/14_running.ipynb
        - fast/15_level.ipynb
      - section: Results
        contents:
        - results/01_result.ipynb
        - results/02_report.ipynb
        - results/03_plots.ipynb
        - results/04_diagnostics.ipynb
        - results/05_storage.ipynb
        - results/06_leftovers.ipynb
        - results/07_second_opinion.ipynb
        - results/08_description.ipynb
        - results/09_units.ipynb
        - results/12_recurring.ipynb
        - results/13_answer.ipynb
        - results/14_phases.ipynb
        - results/15_event.ipynb
        - results/16_effect.ipynb
        - results/17_effect_plot.ipynb
        - panel/05_result.ipynb
        - panel/06_plot.ipynb
      - section: Reading files
        contents:
        - files/01_source.ipynb
        - files/02_cells.ipynb
        - files/03_dates.ipynb
        - files/04_lines.ipynb
        - files/05_header.ipynb
        - files/06_layout.ipynb
        - files/07_pieces.ipynb
        - files/08_table.ipynb
        - files/09_times.ipynb
        - files/10_labels.ipynb
        - files/11_keys.ipynb
        - files/12_order.ipynb
        - files/13_contents.ipynb
        - files/14_read.ipynb
        - files/15_formats.ipynb
        - files/16_stack.ipynb
      - section: Foundations
        contents:
        - core/01_compiled.ipynb
        - core/02_checks.ipynb
        - core/03_series.ipynb
        - core/04_clock.ipynb
        - core/05_parallel.ipynb
        - core/06_moved.ipynb
        - core/07_repeats.ipynb
        - core/07_rounding.ipynb
        - core/08_progress.ipynb
      - section: Running a study
        contents:
        - study/01_scenarios.ipynb
        - study/02_family.ipynb
        - study/03_metrics.ipynb
        - study/04_runner.ipynb
        - study/05_faults.ipynb
        - study/06_backgrounds.ipynb
        - study/07_plain.ipynb
        - study/08_labelled.ipynb
        - study/10_drift.ipynb
        - study/11_pictures.ipynb
        - study/12_calendars.ipynb
        - study/29_package.ipynb
      - section: Comparators
        contents:
        - baselines/01_decafs.ipynb
        - baselines/02_depsmuce.ipynb
        - baselines/03_sncp.ipynb
        - baselines/04_idetect.ipynb
        - baselines/05_segneigh.ipynb
        - baselines/20_shared.ipynb
        - baselines/29_package.ipynb
