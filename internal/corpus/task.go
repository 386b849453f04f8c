package corpus

// Task is what a split holds, as JSON, if the job reads its file by itself. File is
// a storage.Object.
type Task[File any] struct {
	File File
	Part Part
}
