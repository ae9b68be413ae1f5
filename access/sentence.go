package access

import "strings"

// Span is a piece of a sentence. A strong one names what decided.
type Span struct {
	Text   string
	Strong bool
}

// Sentence is plain text in pieces, so that a page can stress some of them
// without any markup passing through names that users chose.
type Sentence []Span

func (s Sentence) String() string {
	var text strings.Builder
	for _, span := range s {
		text.WriteString(span.Text)
	}
	return text.String()
}

// say fills the holes of a pattern with values, in order: {} plainly and {!} strongly.
func say(pattern string, values ...string) Sentence {
	var sentence Sentence
	for _, value := range values {
		before, rest, _ := strings.Cut(pattern, "{")
		sentence = append(sentence, Span{Text: before}, Span{Text: value, Strong: strings.HasPrefix(rest, "!")})
		_, pattern, _ = strings.Cut(rest, "}")
	}
	return append(sentence, Span{Text: pattern})
}

// voice holds the words for the person whose access is explained.
type voice struct {
	// subject starts a sentence; object and owner stand within one.
	subject, object, owner, is, has string
}

var secondPerson = voice{subject: "You", object: "you", owner: "your", is: "are", has: "have"}

func thirdPerson(username string) voice {
	return voice{subject: username, object: username, owner: username + "’s", is: "is", has: "has"}
}

// Paragraph writes sentences as plain text.
func Paragraph(sentences []Sentence) string {
	texts := make([]string, len(sentences))
	for i, sentence := range sentences {
		texts[i] = sentence.String()
	}
	return strings.Join(texts, " ")
}
