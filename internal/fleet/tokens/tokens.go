// Package tokens hands the tokens that servers make for themselves to the other
// programs of the same user, through files that only that user can read.
//
// A token is new at each start of its server. While the server is down, anybody
// may take its port and hear what clients send there, and so learns only a token
// that opens nothing.
package tokens

import (
	"errors"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
)

// Keep stores the token of a server that holds address, an IP address with a
// port. The server must call forget before it gives up the port, since the next
// one to hold it uses the same file.
func Keep(address, token string) (forget func(), err error) {
	path, err := fileOf(address)
	if err == nil {
		err = write(path, token)
	}
	if err != nil {
		return func() {}, fmt.Errorf("cannot keep a token in the user's configuration folder: %w", err)
	}
	return func() { _ = os.Remove(path) }, nil // a file that stays holds a token that opens nothing
}

// Find returns the token that is kept for exactly that address, or "".
func Find(address string) string {
	path, err := fileOf(address)
	if err != nil {
		return ""
	}
	token, _ := os.ReadFile(path) // without one, the server's refusal tells the user
	return strings.TrimSpace(string(token))
}

// fileOf has the machine's name in its path, since machines that share a home
// folder each have their own loopback.
func fileOf(address string) (string, error) {
	at, addressErr := netip.ParseAddrPort(address)
	config, configErr := os.UserConfigDir()
	machine, machineErr := os.Hostname()
	name := strings.ReplaceAll(fmt.Sprint(at.Addr().Unmap(), ":", at.Port()), ":", "_")
	return filepath.Join(config, "myrmex", "tokens", machine, name), errors.Join(addressErr, configErr, machineErr)
}

// write replaces the file at once, by one that was never open to others.
func write(path, token string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".draft-")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = fmt.Fprintln(draft, token)
	if err := errors.Join(err, draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}
