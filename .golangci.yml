version: "2"

run:
  allow-parallel-runners: true

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - bidichk
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - gocheckcompilerdirectives
    - gocritic
    - intrange
    - makezero
    - misspell
    - nilnesserr
    - nolintlint
    - reassign
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    depguard:
      # Imports point one way, as docs/architecture.md draws them.
      rules:
        solver:
          files:
            - "**/pkg/{gtsp,format,colony,island}/**"
            - "**/internal/search/**"
          deny:
            - pkg: github.com/nats-io
              desc: only pkg/transport and the services know NATS
            - pkg: github.com/myrmex-gtsp/myrmex/pkg/transport
              desc: the solver works without NATS
        library:
          files: ["**/pkg/**", "!$test"]
          deny:
            - pkg: github.com/myrmex-gtsp/myrmex/internal/ui/cli
              desc: the library lies below what people see
            - pkg: github.com/myrmex-gtsp/myrmex/internal/ui/dashboard
              desc: the library lies below what people see
            - pkg: github.com/myrmex-gtsp/myrmex/internal/fleet/coordinator
              desc: the library lies below the services
            - pkg: github.com/myrmex-gtsp/myrmex/internal/fleet/worker
              desc: the library lies below the services
    gocritic:
      disabled-checks: [ifElseChain]
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: blank-imports
        - name: context-as-argument
          arguments: [{ allowTypesBefore: "*testing.T,testing.TB" }]
        - name: context-keys-type
        - name: dot-imports
        - name: error-return
        - name: errorf
        - name: exported
          arguments: [disableStutteringCheck, disableChecksOnMethods, disableChecksOnConstants]
        - name: increment-decrement
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: redefines-builtin-id
        - name: superfluous-else
        - name: time-naming
        - name: unexported-return
        - name: unreachable-code
        - name: var-declaration
    usetesting:
      context-background: false # clean-ups outlive t.Context
  exclusions:
    presets: [std-error-handling]
    rules:
      - path: _test\.go
        linters: [unparam]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/myrmex-gtsp/myrmex]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
