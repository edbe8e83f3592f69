version: "2"
linters:
  default: standard
  enable: [bodyclose, copyloopvar, errorlint, gocritic, intrange, lll, misspell, nilerr, revive, unconvert, unparam, usetesting]
  settings:
    lll: {line-length: 130, tab-width: 4}
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt, goimports]
