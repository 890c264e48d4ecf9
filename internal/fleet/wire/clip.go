package wire

// Clip bounds a name or a message, so that the record that holds it fits one message.
func Clip(text string) string { return text[:min(len(text), 4096)] }
