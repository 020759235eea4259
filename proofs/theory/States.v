(** The game on states, played with numbers alone. [Graphs.v] proves that it is the game of [Game.v]. *)
From Qgt Require Export Lists Options.

(** A part has its shores in either order, and a shore may be empty. *)
Definition part := (N * N)%type.
Definition state := list part.

Definition part_mass (p : part) : N := fst p * snd p.
Definition mass (s : state) : N := total part_mass s.

(** 3^k *)
Fixpoint capacity (k : nat) : N := match k with O => 1 | S k' => 3 * capacity k' end.

Definition piece0 (o : pick) : part := (left_out o, right_out o).
Definition piece1 (o : pick) : part := (left_in o, right_out o).
Definition piece1' (o : pick) : part := (left_out o, right_in o).
Definition piece2 (o : pick) : part := (left_in o, right_in o).

Definition child0 (c : cut) : state := map piece0 c.
Definition child1 (c : cut) : state := flat_map (fun o => [piece1 o; piece1' o]) c.
Definition child2 (c : cut) : state := map piece2 c.

(** The state is solvable in [k] tests. *)
Fixpoint wins (k : nat) (s : state) : Prop :=
  match k with
  | O => mass s <= 1
  | S k' => exists c, map whole c = s /\ wins k' (child0 c) /\ wins k' (child1 c) /\ wins k' (child2 c)
  end.

(** All three children of the cut are solvable in [k] tests. *)
Definition winning (k : nat) (c : cut) : Prop :=
  wins k (child0 c) /\ wins k (child1 c) /\ wins k (child2 c).

Lemma mass_cons n m s : mass ((n, m) :: s) = n * m + mass s.
Proof. reflexivity. Qed.

Lemma total_children (f0 f1 f2 : part -> N) c :
  total f0 (child0 c) + total f1 (child1 c) + total f2 (child2 c) =
  total (fun o => f0 (piece0 o) + f1 (piece1 o) + f1 (piece1' o) + f2 (piece2 o)) c.
Proof. induction c; simpl; lia. Qed.

Lemma mass_cut c : mass (map whole c) = mass (child0 c) + mass (child1 c) + mass (child2 c).
Proof.
  unfold mass. rewrite total_children, total_map.
  induction c as [|o c IH]; simpl; [easy|]. rewrite IH. f_equal. unfold part_mass; simpl. lia.
Qed.

(** The rule [mass]. *)
Theorem wins_mass k : forall s, wins k s -> mass s <= capacity k.
Proof.
  induction k as [|k IH]; intros s H; [exact H|].
  destruct H as (c & <- & H0%IH & H1%IH & H2%IH). rewrite mass_cut. simpl. lia.
Qed.

Lemma wins_nil k : wins k [].
Proof. induction k; [easy|now exists []]. Qed.
