package hungarian

import (
	"reflect"
	"testing"
)

// cgo takes the structs and constants from the header. This is the one assumption beyond it.
func TestTwinStructsShareALayout(t *testing.T) {
	for _, pair := range [][2]any{{new(rawProblem), twinProblem(nil)}, {new(rawSolution), twinSolution(nil)}} {
		float, integer := reflect.TypeOf(pair[0]).Elem(), reflect.TypeOf(pair[1]).Elem()
		if float.Size() != integer.Size() || float.NumField() != integer.NumField() {
			t.Fatalf("%v and %v differ in size", float, integer)
		}
		for at := range float.NumField() {
			if one, other := float.Field(at), integer.Field(at); one.Name != other.Name || one.Offset != other.Offset {
				t.Errorf("%v and %v differ at %s", float, integer, one.Name)
			}
		}
	}
}
