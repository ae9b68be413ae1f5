package table

import "io"

func openXLSX(*io.SectionReader, Options) (*source, error) {
	return nil, invalidf("Workbooks cannot be read yet.")
}
