format: jb-book
root: book/index
parts:
  - caption: Stationary processes
    numbered: 2
    chapters:
      - file: book/chapters/01-stationarity
      - file: book/chapters/02-linear-processes
  - caption: The time domain
    numbered: 2
    chapters:
      - file: book/chapters/03-sample-autocorrelation
      - file: book/chapters/04-linear-prediction
      - file: book/chapters/05-acf-pacf
      - file: book/chapters/06-estimation
      - file: book/chapters/07-forecasting
  - caption: The frequency domain
    numbered: 2
    chapters:
      - file: book/chapters/08-spectrum
      - file: book/chapters/09-spectral-estimation
  - caption: Non-stationary series
    numbered: 2
    chapters:
      - file: book/chapters/10-trend-seasonality
      - file: book/chapters/11-unit-roots
  - caption: Changing variance
    numbered: 2
    chapters:
      - file: book/chapters/12-arch
      - file: book/chapters/13-stochastic-volatility
  - caption: Practice
    numbered: 2
    chapters:
      - file: book/chapters/14-your-own-series
  - caption: Further topics
    numbered: 2
    chapters:
      - file: book/chapters/15-regression
      - file: book/chapters/16-exponential-smoothing
      - file: book/chapters/17-automatic-forecasting
      - file: book/chapters/18-state-space
      - file: book/chapters/19-vector-autoregression
      - file: book/chapters/20-cointegration
  - caption: Appendices
    chapters:
      - file: book/appendices/large-sample
      - file: book/appendices/setup
      - file: book/appendices/notation
      - file: book/appendices/data
      - file: book/appendices/reference
      - file: book/appendices/glossary
      - file: book/appendices/bibliography
