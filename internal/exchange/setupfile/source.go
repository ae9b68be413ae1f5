package setupfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"ambit/models"
)

const (
	maxBytes = 64 << 20
	// maxMarks bounds the values in a file before it is parsed. Each costs about
	// 200 bytes, so 64 MB of one-letter values would take gigabytes.
	maxMarks = 4_000_000
	// valueMarks are the characters of which every value needs one before it.
	valueMarks = ",:-?[{"
)

// readSource returns the file as UTF-8 with LF line ends and no byte order mark.
func readSource(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxBytes+1))
	if err != nil {
		return nil, fmt.Errorf("reading the setup file: %w", err)
	}
	if len(data) > maxBytes {
		return nil, models.Errorf(models.Invalid, "The setup file is larger than the limit of %d MB.", maxBytes>>20)
	}
	if rest, found := bytes.CutPrefix(data, []byte("\xff\xfe")); found {
		data, err = fromUTF16(rest, binary.LittleEndian)
	} else if rest, found := bytes.CutPrefix(data, []byte("\xfe\xff")); found {
		data, err = fromUTF16(rest, binary.BigEndian)
	}
	if err != nil {
		return nil, err
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if bytes.ContainsRune(data, '\r') {
		data = []byte(models.UnixLines(string(data)))
	}
	if countMarks(data) > maxMarks {
		return nil, models.Errorf(models.Invalid, "The setup file holds more than the limit of about %s values.", models.Thousands(maxMarks))
	}
	return data, checkCharacters(data)
}

func countMarks(data []byte) int {
	count := 0
	for _, mark := range []byte(valueMarks) {
		count += bytes.Count(data, []byte{mark})
	}
	return count
}

func fromUTF16(data []byte, order binary.ByteOrder) ([]byte, error) {
	text := make([]byte, 0, len(data)/2)
	for len(data) >= 2 {
		r, size := rune(order.Uint16(data)), 2
		if utf16.IsSurrogate(r) {
			if len(data) < 4 {
				break
			}
			if r, size = utf16.DecodeRune(r, rune(order.Uint16(data[2:]))), 4; r == utf8.RuneError {
				break
			}
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	if len(data) > 0 {
		return nil, errorAt(lineAt(text, len(text)), "The file is not valid UTF-16. Save it as UTF-8.")
	}
	return text, nil
}

// checkCharacters refuses what the YAML library would refuse without giving a line.
func checkCharacters(data []byte) error {
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		switch {
		case r == utf8.RuneError && size == 1:
			return errorAt(lineAt(data, at), "The file is not valid UTF-8. Save it as UTF-8.")
		case unicode.IsControl(r) && r != '\n' && r != '\t', r == 0xfffe, r == 0xffff:
			return errorAt(lineAt(data, at), "The file holds the control character %U. Save it as plain text in UTF-8.", r)
		}
		at += size
	}
	return nil
}

func lineAt(data []byte, offset int) int { return 1 + bytes.Count(data[:offset], []byte("\n")) }
