package schemas

// Pairs returns the columns of the result of join. The edits and the kept
// columns of each side follow them.
func Pairs() []Field {
	return []Field{
		TextField("left_id", Required),
		TextField("right_id", Required),
		{Name: "distance", Type: Double},
		{Name: "similarity", Type: Double},
	}
}

// Clusters returns the columns of the files in [ClustersFolder].
func Clusters() []Field {
	return []Field{
		TextField("id", Required),
		TextField("cluster_id", Required),
		{Name: "cluster_size", Type: Int64},
		TextField("duplicate_of", Optional),
	}
}
