package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"time"

	"ambit/models"
)

// files imports a CSV file into a new project of the large site and exports it
// again, at two sizes, to show whether memory grows with the file.
func (b *bench) files() error {
	b.head("CSV rows", "Import, rows a second", "Peak MB", "Export, rows a second", "Peak MB")
	for _, rows := range []int{b.items / 20, b.items / 5} {
		key := "import-" + strconv.FormatInt(time.Now().UnixMilli(), 36)
		if err := b.asManager(func(setup *models.Setup) error {
			setup.AddProject(models.Project{Key: key, Name: key, Org: models.DefaultOrg})
			return nil
		}); err != nil {
			return err
		}
		importTime, importMB, err := b.importRows(key, rows)
		if err != nil {
			return err
		}
		exportTime, exportMB, err := b.command("export", "--project", key)
		if err != nil {
			return err
		}
		b.row(models.Thousands(rows), b.atLeast(float64(rows)/importTime.Seconds(), b.importRate), number(importMB),
			number(float64(rows)/exportTime.Seconds()), number(exportMB))
	}
	return nil
}

func (b *bench) importRows(project string, rows int) (taken time.Duration, peakMB float64, err error) {
	file, err := os.CreateTemp("", "bench-*.csv")
	if err != nil {
		return 0, 0, err
	}
	defer func() { err = errors.Join(err, file.Close(), os.Remove(file.Name())) }()
	if err := writeCSV(file, rows); err != nil {
		return 0, 0, err
	}
	return b.command("import", "--project", project, file.Name())
}

// writeCSV writes that many new items. The writer keeps its first error for the end.
func writeCSV(file io.Writer, rows int) error {
	out, last := csv.NewWriter(file), ""
	_ = out.Write([]string{"id", "title", "text", "type", "folder", "Priority"})
	for record := range newGenerator(0).records(rows) {
		if record.Key != last {
			_ = out.Write([]string{record.Key, record.Title, record.Text, record.Type, record.Folder, record.Attributes[0].Value})
		}
		last = record.Key
	}
	out.Flush()
	return out.Error()
}

// command runs an Ambit command on the large site, from its start to its end.
func (b *bench) command(args ...string) (taken time.Duration, peakMB float64, err error) {
	command, err := ambit(b.ctx, b.location(b.items), args...)
	if err != nil {
		return 0, 0, err
	}
	var complaints bytes.Buffer
	command.Stderr = &complaints
	start, done := time.Now(), make(chan error, 1)
	if err := command.Start(); err != nil {
		return 0, 0, err
	}
	go func() { done <- command.Wait() }()
	for {
		select {
		case err := <-done:
			if err != nil {
				err = fmt.Errorf("ambit %s: %w: %s", args[0], err, &complaints)
			}
			return time.Since(start), peakMB, err
		case <-time.After(20 * time.Millisecond):
			peakMB = max(peakMB, peakMemory(command.Process))
		}
	}
}
