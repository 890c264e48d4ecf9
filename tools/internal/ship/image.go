package ship

import (
	"bytes"
	"context"
	"encoding/pem"
	"fmt"
	"io"
	"io/fs"
	"os/exec"
	"slices"

	"github.com/google/go-containerregistry/pkg/authn"
	"github.com/google/go-containerregistry/pkg/name"
	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/empty"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/remote"
	"github.com/google/go-containerregistry/pkg/v1/tarball"
	"github.com/google/go-containerregistry/pkg/v1/types"
	"golang.org/x/crypto/x509roots/fallback/bundle"
)

// user is a number, not a name, so that Kubernetes can see that it is not root.
const user = 65532

// Image builds the image of the three programs for one platform.
func (s Source) Image(ctx context.Context, p Platform) (v1.Image, error) {
	if p.OS != "linux" {
		return nil, fmt.Errorf("the image is for linux, not for %s", p)
	}
	programs, err := s.programs(ctx, p, "usr/local/bin")
	if err != nil {
		return nil, err
	}
	texts, err := s.read("LICENSE", "examples")
	if err != nil {
		return nil, err
	}
	notices, err := s.notices(ctx, p)
	if err != nil {
		return nil, err
	}
	config := v1.Config{
		Cmd:        []string{"myrmex", "--help"},
		Env:        []string{"PATH=/usr/local/bin", "HOME=/data"},
		User:       fmt.Sprintf("%d:%d", user, user),
		WorkingDir: "/data",
		Labels: map[string]string{
			"org.opencontainers.image.title":    "Myrmex",
			"org.opencontainers.image.source":   "https://" + Module,
			"org.opencontainers.image.version":  s.Version,
			"org.opencontainers.image.licenses": "MIT",
		},
	}
	return Scratch(p, config, slices.Concat(programs, texts, []File{
		notices,
		rootCertificates(),
		{Name: "data", Mode: fs.ModeDir | 0o755, Owner: user},
		{Name: "tmp", Mode: fs.ModeDir | 0o755, Owner: user},
	}))
}

// rootCertificates lets the programs reach a NATS service that has a public certificate.
func rootCertificates() File {
	file := File{Name: "etc/ssl/certs/ca-certificates.crt", Mode: 0o644}
	for root := range bundle.Roots() {
		if root.Constraint == nil { // PEM cannot carry a constraint
			file.Data = append(file.Data, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: root.Certificate})...)
		}
	}
	return file
}

// Scratch returns an OCI image that holds the files and nothing else.
func Scratch(p Platform, config v1.Config, files []File) (v1.Image, error) {
	var content bytes.Buffer
	if err := writeTar(&content, files); err != nil {
		return nil, err
	}
	open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content.Bytes())), nil }
	layer, err := tarball.LayerFromOpener(open, tarball.WithMediaType(types.OCILayer), tarball.WithCompressedCaching)
	if err != nil {
		return nil, err
	}
	base := mutate.ConfigMediaType(mutate.MediaType(empty.Image, types.OCIManifestSchema1), types.OCIConfigJSON)
	base, err = mutate.ConfigFile(base, &v1.ConfigFile{
		OS: p.OS, Architecture: p.Arch, Config: config,
		Created: v1.Time{Time: fileTime}, RootFS: v1.RootFS{Type: "layers"},
	})
	if err != nil {
		return nil, err
	}
	return mutate.AppendLayers(base, layer)
}

// Push builds the image for each platform and pushes them under one tag, with
// the credentials that docker login or podman login left. It returns the digest.
func (s Source) Push(ctx context.Context, platforms []Platform, tag name.Tag) (v1.Hash, error) {
	index := mutate.IndexMediaType(empty.Index, types.OCIImageIndex)
	for _, p := range platforms {
		image, err := s.Image(ctx, p)
		if err != nil {
			return v1.Hash{}, err
		}
		index = mutate.AppendManifests(index, mutate.IndexAddendum{
			Add:        image,
			Descriptor: v1.Descriptor{Platform: &v1.Platform{OS: p.OS, Architecture: p.Arch}},
		})
	}
	err := remote.WriteIndex(tag, index, remote.WithContext(ctx), remote.WithAuthFromKeychain(authn.DefaultKeychain))
	if err != nil {
		return v1.Hash{}, fmt.Errorf("pushing %s: %w", tag, err)
	}
	return index.Digest()
}

// Load puts the image into the local Docker daemon.
func Load(ctx context.Context, image v1.Image, tag name.Tag) error {
	var archive bytes.Buffer
	if err := tarball.Write(tag, image, &archive); err != nil {
		return err
	}
	load := exec.CommandContext(ctx, "docker", "load")
	load.Stdin = &archive
	if out, err := load.CombinedOutput(); err != nil {
		return fmt.Errorf("docker load: %w\n%s", err, out)
	}
	return nil
}
