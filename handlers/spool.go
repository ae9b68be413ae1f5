package handlers

import (
	"io"
	"os"
)

// Spool lets write fill a temporary file, and then hands what it wrote to read.
func Spool(write func(io.Writer) error, read func(*io.SectionReader) error) error {
	file, err := os.CreateTemp("", "ambit-spool-")
	if err != nil {
		return err
	}
	// Without a name, the file cannot outlive even a server that is killed. Windows
	// lets only a closed file go.
	if os.Remove(file.Name()) != nil {
		defer func() { _ = os.Remove(file.Name()) }()
	}
	defer file.Close()
	if err := write(file); err != nil {
		return err
	}
	size, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return err
	}
	return read(io.NewSectionReader(file, 0, size))
}
