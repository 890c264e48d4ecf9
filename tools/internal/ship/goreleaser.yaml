# Source.Release fills in each ${NAME}, which goreleaser's own templates cannot do for all of them.
version: 2
project_name: myrmex
dist: "${STAGE}/dist"

builds:
  - &program
    id: myrmex
    binary: myrmex
    main: ./cmd/myrmex
    targets: [${TARGETS}]
    env: [CGO_ENABLED=0]
    flags: [-trimpath, -buildvcs=false]
    ldflags: ["${LDFLAGS}"]
    mod_timestamp: "${UNIX_DATE}"
  - { <<: *program, id: coordinator, binary: coordinator, main: ./cmd/coordinator }
  - { <<: *program, id: worker, binary: worker, main: ./cmd/worker }

archives:
  - name_template: "myrmex_${VERSION}_{{ .Os }}_{{ .Arch }}"
    wrap_in_directory: true
    formats: [tar.gz]
    format_overrides: [{ goos: windows, formats: [zip] }]
    # With owners, modes and dates fixed, a build repeats.
    builds_info: &executable { owner: root, group: root, mode: 0755 }
    files:
      - { src: LICENSE, info: &text { <<: *executable, mode: 0644, mtime: "${DATE}" } }
      - { src: README.md, info: *text }
      - { src: docs, info: *text }
      - { src: examples, info: *text }
      - { src: "${STAGE}/{{ .Os }}_{{ .Arch }}/THIRD_PARTY_NOTICES", strip_parent: true, info: *text }

checksum:
  name_template: checksums.txt
  extra_files: [{ glob: "${STAGE}/*.whl" }]
