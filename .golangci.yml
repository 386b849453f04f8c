version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - misspell
    - nolintlint
    - unconvert
    - unparam
    - wastedassign
  exclusions:
    presets:
      - std-error-handling
    rules:
      # Plumbing that was exported is deprecated for users, and in use here.
      - linters: [staticcheck]
        text: 'SA1019: .* is deprecated: exported only for'
      # These are deprecated for users, and in use here.
      - linters: [staticcheck]
        text: 'SA1019: (join\.|"?github.com/editbeam/editbeam/(tests/oracle|kernels/join))'
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
