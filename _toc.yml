format: jb-book
root: chapters/index
parts:
  - caption: Foundations
    chapters:
      - file: chapters/heavy-tails
      - file: chapters/theory
      - file: chapters/likelihood
      - file: chapters/own-data
  - caption: The five papers
    chapters:
      - file: chapters/port-mvrb
      - file: chapters/exchange-rates
      - file: chapters/port-mop-evi
      - file: chapters/port-mop-var
      - file: chapters/rho-comparison
      - file: chapters/port-second-order
      - file: chapters/port-mp
  - caption: Practice
    chapters:
      - file: chapters/choosing-k
      - file: chapters/which-estimator
      - file: chapters/clusters
      - file: chapters/censoring
      - file: chapters/fire-losses
      - file: chapters/rainfall
      - file: chapters/forecasting
  - caption: Labs
    chapters:
      - file: chapters/labs/index
      - file: chapters/labs/port-mvrb
      - file: chapters/labs/exchange-rates
      - file: chapters/labs/port-mop-evi
      - file: chapters/labs/port-mop-var
      - file: chapters/labs/rho-comparison
      - file: chapters/labs/port-mp
      - file: chapters/labs/own-estimator
  - caption: Reproduction report
    chapters:
      - file: chapters/scorecard
      - file: chapters/report/port-mvrb
      - file: chapters/report/port-second-order
      - file: chapters/report/exchange-rates
      - file: chapters/report/port-mop-evi
      - file: chapters/report/port-mop-var
      - file: chapters/report/rho-comparison
      - file: chapters/report/port-mp
      - file: chapters/report/default-fit
      - file: chapters/errata
      - file: chapters/paper-map
  - caption: Research notes
    chapters:
      - file: chapters/notes/index
      - file: chapters/notes/port-mvrb-var
      - file: chapters/notes/mop-third-order
      - file: chapters/notes/var-tuning
      - file: chapters/notes/rho-fourth-order
      - file: chapters/notes/ml-bias-test
  - caption: Reference
    chapters:
      - file: chapters/notation
      - file: chapters/gallery
      - file: chapters/bibliography
      - file: chapters/api
      - file: chapters/from-r
      - file: chapters/command-line
      - file: chapters/files
      - file: chapters/data
      - file: chapters/rerun
      - file: chapters/benchmarks
      - file: chapters/architecture
