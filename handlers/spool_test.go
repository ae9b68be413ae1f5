package handlers

import (
	"errors"
	"io"
	"os"
	"runtime"
	"testing"
)

func TestASpoolLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	t.Setenv("TMP", folder)
	wantEmpty := func(when string) {
		t.Helper()
		if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
			t.Errorf("%s the folder holds %v (%v)", when, left, err)
		}
	}
	for _, failure := range []error{nil, errors.New("the disk is full")} {
		var read []byte
		err := Spool(func(w io.Writer) error {
			if runtime.GOOS != "windows" {
				wantEmpty("while it is written, and the server could be killed,")
			}
			_, err := io.WriteString(w, "rows")
			return errors.Join(err, failure)
		}, func(file *io.SectionReader) (err error) {
			read, err = io.ReadAll(file)
			return err
		})
		if !errors.Is(err, failure) || (string(read) == "rows") != (failure == nil) {
			t.Errorf("after writing ended with %v, got %v and read %q", failure, err, read)
		}
		wantEmpty("afterwards")
	}
}
