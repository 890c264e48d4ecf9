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
        product:
          files: ["$all", "!**/internal/testkit/**", "!$test"]
          deny:
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/testkit, desc: only tests import the test kit }
        below-the-interface:
          files: ["**/pkg/**", "**/internal/fleet/**", "**/internal/files/**", "**/internal/{search,engine,run,job,migrate}/**", "!$test"]
          deny:
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/ui, desc: only the programs import what people see }
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/campaign, desc: campaigns lie above this }
        campaign:
          files: ["**/internal/campaign/**", "!$test"]
          deny:
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/ui, desc: only the programs import what people see }
        client:
          files: ["**/pkg/transport/**", "**/internal/fleet/wire/**", "!$test"]
          deny:
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/fleet/coordinator, desc: the client lies below the services }
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/fleet/worker, desc: the client lies below the services }
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/fleet/embedded, desc: a client links no server }
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/fleet/local, desc: the client lies below the services }
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/fleet/service, desc: the client lies below the services }
        without-nats:
          files: ["**/pkg/{gtsp,format,colony,island}/**", "**/internal/files/**", "**/internal/{search,engine,run}/**", "!$test"]
          deny:
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/fleet, desc: this works without the services }
            - { pkg: github.com/myrmex-gtsp/myrmex/pkg/transport, desc: this works without NATS }
            - { pkg: github.com/nats-io, desc: this works without NATS }
        solver:
          files: ["**/pkg/{gtsp,colony,island}/**", "**/internal/{search,engine,run}/**", "!$test"]
          deny:
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/files, desc: the solver knows no file format }
            - { pkg: github.com/myrmex-gtsp/myrmex/pkg/format, desc: the solver knows no file format }
        below-the-colonies:
          files: ["**/pkg/{gtsp,format}/**", "**/internal/files/**", "**/internal/{search,engine}/**", "!$test"]
          deny:
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/run, desc: this lies below the run }
            - { pkg: github.com/myrmex-gtsp/myrmex/pkg/colony, desc: this lies below the colonies }
            - { pkg: github.com/myrmex-gtsp/myrmex/pkg/island, desc: this lies below the islands }
        kernels:
          files: ["**/internal/search/**", "!$test"]
          deny:
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/engine, desc: the kernels know no engine }
        run:
          files: ["**/internal/run/**", "**/internal/fleet/**", "!$test"]
          deny:
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/engine/, desc: a run knows an engine only by its traits }
        without-search:
          files: ["**/pkg/{gtsp,format}/**", "**/internal/files/**", "!$test"]
          deny:
            - { pkg: github.com/myrmex-gtsp/myrmex/internal/search, desc: instances and files know no search }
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
