//! The heap, the stack and the arena, against the standard library's collections.

use std::mem::MaybeUninit;
use std::sync::atomic::AtomicBool;

use fastrand::Rng;

use super::{Heap, Watch, Workspace, with_test_arena};
use crate::error::Stop;

#[test]
fn the_heap_gives_the_least_key_and_reports_each_move() {
    let mut rng = Rng::with_seed(1);
    for items in 1..70 {
        with_test_arena(|mut arena| {
            let mut heap = Heap::new(items, &mut arena).unwrap();
            let (mut keys, mut places) = (vec![None::<i32>; items], vec![0; items]);
            for step in 0..10 * items {
                let (item, key) = (rng.usize(..items), rng.i32(0..20));
                let (place, moved) = (places[item], |item: usize, at| places[item] = at);
                // It grows at first, and is empty in the end.
                if step >= 9 * items || rng.u8(..4) == 0 {
                    let (least, popped) = (keys.iter().flatten().min().copied(), heap.pop(moved));
                    assert_eq!(popped.map(|(key, _)| key), least);
                    assert_eq!(popped.and_then(|(_, item)| keys[item].take()), least);
                } else if let Some(old) = &mut keys[item] {
                    *old -= key;
                    heap.lower(place, *old, moved);
                } else {
                    keys[item] = Some(key);
                    heap.push(key, item, moved);
                }
                assert_eq!(heap.entries().len(), keys.iter().flatten().count());
                for (at, &(key, item)) in heap.entries().iter().enumerate() {
                    assert_eq!((keys[item], places[item]), (Some(key), at));
                }
            }
            assert_eq!(heap.pop(|_, _| ()), None);
        });
    }
}

#[test]
fn the_stack_is_a_vector_of_fixed_capacity() {
    const CAPACITY: usize = 6;
    let mut rng = Rng::with_seed(2);
    with_test_arena(|mut arena| {
        let (mut stack, mut vector) = (arena.stack(CAPACITY).unwrap(), Vec::new());
        for item in 0..500 {
            match rng.usize(..20) {
                len @ 0..=CAPACITY => {
                    stack.truncate(len);
                    vector.truncate(len);
                }
                7..10 => assert_eq!(stack.pop(), vector.pop()),
                _ if stack.is_full() => assert_eq!(vector.len(), CAPACITY),
                _ => {
                    stack.push(item);
                    vector.push(item);
                }
            }
            assert_eq!(*stack, vector);
        }
    });
}

#[test]
#[should_panic(expected = "out of bounds")]
fn a_full_stack_writes_nothing_beyond_it() {
    with_test_arena(|mut arena| arena.stack(2).unwrap().extend([1, 2, 3]));
}

#[test]
fn pieces_are_aligned_apart_and_inside_the_block() {
    let (watch, mut block) = (Watch::default(), [MaybeUninit::uninit(); 1024]);
    for skew in 0..64 {
        let inside = block[skew..].as_ptr_range();
        let mut workspace = Workspace::Borrowed(&mut block[skew..]);
        let mut arena = workspace.arena(usize::MAX, &watch).unwrap();
        let pieces: Vec<_> = (0..).map_while(|len| arena.take(len, len).ok()).collect();
        assert!(pieces.len() > 8, "only {} pieces fit", pieces.len());
        for (len, piece) in pieces.into_iter().enumerate() {
            let ends = piece.as_ptr_range();
            assert!(ends.start.addr().is_multiple_of(64) && *piece == *vec![len; len]);
            assert!(inside.start <= ends.start.cast() && ends.end.cast() <= inside.end);
        }
    }
}

#[test]
fn a_scope_gives_its_pieces_back_and_a_refusal_takes_nothing() {
    with_test_arena(|mut arena| {
        let free = arena.free_bytes();
        for _ in 0..3 {
            let squares =
                arena.scope().take_with(free / 12, |at| (at as u64).pow(2)).unwrap().to_vec();
            assert!(squares.iter().zip(0u64..).all(|(&square, at)| square == at * at));
        }
        assert_eq!(arena.take(free + 1, 0u8), Err(Stop::Cramped));
        assert_eq!(arena.take(usize::MAX / 4, 0u64), Err(Stop::Cramped));
        assert_eq!(arena.free_bytes(), free);
    });
}

#[test]
fn filling_a_long_piece_can_be_cancelled() {
    let (cancelled, mut workspace) = (AtomicBool::new(true), Workspace::default());
    let watch = Watch::new(None, None, &cancelled);
    let mut arena = workspace.arena(1 << 21, &watch).unwrap();
    assert_eq!(arena.scope().take(1 << 20, 0u8), Err(Stop::Cancelled));
    assert_eq!(arena.scope().take_with(1 << 20, |_| 0u8), Err(Stop::Cancelled));
}

#[test]
fn only_a_heap_block_grows_and_only_up_to_the_most() {
    let (watch, mut workspace) = (Watch::default(), Workspace::default());
    assert!(workspace.arena(1000, &watch).unwrap().free_bytes() >= 1000);
    assert!(workspace.next_size(1 << 20).is_some_and(|size| size > 1000));
    assert_eq!(workspace.next_size(1500), Some(1500));
    assert_eq!(workspace.next_size(1000), None);
    assert_eq!(workspace.arena(usize::MAX, &watch).err(), Some(Stop::OutOfMemory));
    assert_eq!(Workspace::Borrowed(&mut []).next_size(1000), None);
}
