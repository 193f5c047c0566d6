package compose

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/secret"
)

// secretGroups are the folders of secrets. A container is given only those that it needs.
var secretGroups = []string{"nats", "cluster", "api"}

const natsConfig = `listen: "0.0.0.0:4222"
authorization { token: %q }
tls {
  cert_file: "/secrets/nats/server.pem"
  key_file: "/secrets/nats/server-key.pem"
}
# For the health check, from inside the container.
http: "127.0.0.1:8222"
`

// FillVolumes makes secrets in the volumes that are mounted under dir, for the
// present user alone. It keeps a set that is there already, as it may be in use.
func FillVolumes(dir string) (made bool, err error) {
	secrets, err := newSecrets()
	if err != nil {
		return false, err
	}
	files := under(dir, secrets)
	missing := slices.DeleteFunc(slices.Clone(files), func(f file) bool {
		_, err := os.Lstat(f.path)
		return err == nil
	})
	if len(missing) == 0 {
		return false, nil
	}
	if len(missing) < len(files) {
		return false, fmt.Errorf("%s is missing, and the other secrets go with it: start afresh with 'docker compose down --volumes'", missing[0].path)
	}
	var folders []folder
	for _, group := range secretGroups {
		folders = append(folders, folder{filepath.Join(dir, group), privateFolder})
	}
	return true, writeAll(folders, files, privateFile, false)
}

func newSecrets() ([]file, error) {
	authority, certificate, key, err := newCertificates("nats")
	if err != nil {
		return nil, fmt.Errorf("cannot make a certificate: %w", err)
	}
	token := secret.New()
	return []file{
		{"nats/nats.conf", fmt.Appendf(nil, natsConfig, string(token))},
		{"nats/server.pem", pemBlock("CERTIFICATE", certificate)},
		{"nats/server-key.pem", pemBlock("PRIVATE KEY", key)},
		{"cluster/ca.pem", pemBlock("CERTIFICATE", authority)},
		{"cluster/nats-token", []byte(token + "\n")},
		{"cluster/gossip-key", []byte(secret.New() + "\n")},
		{"api/token", []byte(secret.New() + "\n")},
	}, nil
}

// newCertificates makes a private authority, and a server's certificate and key,
// all in DER. The authority's own key is thrown away, so it can vouch for nobody else.
func newCertificates(host string) (authority, certificate, key []byte, err error) {
	signer, signerErr := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	holder, holderErr := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err := errors.Join(signerErr, holderErr); err != nil {
		return nil, nil, nil, err
	}
	// The certificates are valid from yesterday, as the clock of a container engine's virtual machine may be behind.
	from, until := time.Now().AddDate(0, 0, -1), time.Now().AddDate(10, 0, 0)
	root := &x509.Certificate{
		Subject: pkix.Name{CommonName: "roadmlab private authority"}, NotBefore: from, NotAfter: until,
		KeyUsage: x509.KeyUsageCertSign, IsCA: true, BasicConstraintsValid: true, MaxPathLenZero: true,
	}
	leaf := &x509.Certificate{
		Subject: pkix.Name{CommonName: host}, DNSNames: []string{host}, NotBefore: from, NotAfter: until,
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	}
	authority, authorityErr := x509.CreateCertificate(rand.Reader, root, root, signer.Public(), signer)
	certificate, certificateErr := x509.CreateCertificate(rand.Reader, leaf, root, holder.Public(), signer)
	key, keyErr := x509.MarshalPKCS8PrivateKey(holder)
	return authority, certificate, key, errors.Join(authorityErr, certificateErr, keyErr)
}

func pemBlock(kind string, der []byte) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})
}
