package broker

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
)

// folderFormat is the layout of the data folder: this file, a lock, and JetStream's store.
const folderFormat = "1"

// lockFolder locks the data folder and checks its format. NATS itself would let two servers write to one folder.
func lockFolder(dir string) (_ *flock.Flock, err error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("data_dir: %w", err)
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	if locked, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("data_dir: %w", err)
	} else if !locked {
		return nil, fmt.Errorf("another flowd is using the data folder %s", dir)
	}
	path := filepath.Join(dir, "format")
	content, err := os.ReadFile(path)
	switch format := strings.TrimSpace(string(content)); {
	case errors.Is(err, fs.ErrNotExist) || err == nil && format == "":
		err = os.WriteFile(path, []byte(folderFormat+"\n"), 0o600)
	case err == nil && format != folderFormat:
		err = fmt.Errorf("the data folder %s has format %.20s, from a later flowd; this one reads format %s",
			dir, format, folderFormat)
	}
	if err != nil {
		return nil, errors.Join(err, lock.Unlock())
	}
	return lock, nil
}

// folderSize returns the bytes of the files that can be read in a folder.
func folderSize(dir string) (size int64) {
	_ = filepath.Walk(dir, func(_ string, info fs.FileInfo, err error) error { // The visitor never fails.
		if err == nil && !info.IsDir() {
			size += info.Size()
		}
		return nil
	})
	return size
}
