package wire

import (
	"fmt"

	"github.com/klauspost/compress/zstd"
)

// compress returns a value in two thirds of its size or less, or else nil. Every
// worker fetches each instance, and most bytes of its coordinates are zeros.
func compress(value []byte) []byte {
	encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1)) // the options are valid
	if compressed := encoder.EncodeAll(value, nil); 3*len(compressed) <= 2*len(value) {
		return compressed
	}
	return nil
}

// decompress takes no more memory than the size that it is told to expect.
func decompress(compressed []byte, size int) ([]byte, error) {
	decoder, _ := zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderConcurrency(1)) // the options are valid
	defer decoder.Close()
	value, err := decoder.DecodeAll(compressed, make([]byte, 0, size))
	if err != nil || len(value) != size {
		return nil, fmt.Errorf("%w: it does not unpack to its %d bytes", ErrUnreadable, size)
	}
	return value, nil
}
