package handlers

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha256"
	"encoding/base64"
	"net/url"
	"strconv"

	"ambit/models"
	"ambit/views"
)

const (
	// sealedField carries a whole post through its preview, and backField asks
	// for its form again.
	sealedField = "_sealed"
	backField   = "_back"
	epochField  = "_epoch"
	answerKey   = "answer to a preview"
)

// answer is what someone said to the preview of a change.
type answer struct {
	// epoch is that of the setup which the preview was made from.
	epoch int64
	back  bool
}

// Confirmable lets a handler take the answer to a preview as the post that led
// to the preview. It must wrap every post that ends in ChangeSetup.
func Confirmable(handle Handler) Handler {
	return func(r *Request) error {
		sent := r.Form()
		if r.SignIn == nil || !sent.Has(sealedField) {
			return handle(r)
		}
		values, err := r.unseal(sent.Raw(sealedField))
		if err != nil {
			return models.Invalidf("", "This confirmation does not belong to this form and sign-in. Nothing was saved. Open the form anew.")
		}
		epoch, err := strconv.ParseInt(values.Get(epochField), 10, 64)
		if err != nil {
			return err
		}
		values.Del(epochField)
		r.Echo.Set(answerKey, &answer{epoch: epoch, back: sent.Has(backField)})
		r.Echo.Request().PostForm = values
		return handle(r)
	}
}

// sealer has a key of its own for each sign-in, acting profile and address, so
// that a confirmation cannot be used for any other.
func (r *Request) sealer() (cipher.AEAD, error) {
	key := sha256.Sum256([]byte(r.SignIn.Secret + " preview for " + views.ID(r.Me()) + " of " + r.Echo.Request().URL.Path))
	block, err := aes.NewCipher(key[:])
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

func (r *Request) unseal(text string) (url.Values, error) {
	sealer, err := r.sealer()
	if err != nil {
		return nil, err
	}
	sealed, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil {
		return nil, err
	}
	plain, err := sealer.Open(nil, nil, sealed, nil)
	if err != nil {
		return nil, err
	}
	return url.ParseQuery(string(plain))
}
