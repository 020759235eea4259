(** The rules for [yes]. *)
From Coq Require Import Arith.
From Qgt Require Export Facts Slots.

(** The cut that takes these options from the parts, if there is one for each and it is in range. *)
Fixpoint read_cut (s : state) (options : list (N * N)) : option cut :=
  match s, options with
  | [], [] => Some []
  | (n, m) :: s', (a, b) :: options' =>
      if (a <=? n) && (b <=? m) then do c <- read_cut s' options'; Some (Pick a b (n - a) (m - b) :: c) else None
  | _, _ => None
  end.

Lemma read_cut_whole s : forall options c, read_cut s options = Some c -> map whole c = s.
Proof.
  induction s as [|[n m] s IH]; intros [|[a b] options] c; simpl; try easy; [now intros [= <-]|].
  destruct (N.leb_spec a n), (N.leb_spec b m), (read_cut s options) eqn:E; intros [= <-].
  simpl. rewrite (IH _ _ E). unfold whole; simpl. do 2 f_equal; lia.
Qed.

Definition check_slots (k : nat) (s : state) (slots : list N) : bool :=
  let stars := combine (map fst s) slots in
  (length s =? length slots)%nat && inside_state s (stars_of stars) &&
  forallb (fun slot => load stars slot <=? slot_width k slot) (map snd stars).

Lemma check_slots_sound k s slots : check_slots k s slots = true -> wins k s.
Proof.
  intros [[_ Stars%inside_state_embeds]%andb_prop Loads]%andb_prop. rewrite forallb_forall in Loads.
  apply (wins_embeds _ _ _ Stars), wins_packing. intros slot H. now apply N.leb_le, Loads.
Qed.

Definition check_blocks (F : facts) (k : nat) (p : part) (outer inner : step_id) : bool :=
  match solved_part F outer, solved_part F inner with
  | Some (k1, q), Some (k2, (a, b)) =>
      (k1 + k2 <=? k)%nat && (inside_state [p] (blow_up a b [q]) || inside_state [p] (blow_up b a [q]))
  | _, _ => false
  end.

Lemma check_blocks_sound F k p outer inner : true_facts F -> check_blocks F k p outer inner = true -> wins k [p].
Proof.
  intro True. unfold check_blocks.
  destruct (solved_part F outer) as [[k1 q]|] eqn:Outer, (solved_part F inner) as [[k2 [a b]]|] eqn:Inner; try easy.
  apply (solved_part_sound _ _ _ _ True) in Outer, Inner.
  intros [L%Nat.leb_le [H|H]%orb_prop]%andb_prop;
    apply (wins_le _ _ _ L), (wins_embeds _ _ _ (inside_state_embeds _ _ H)), wins_blocks; try easy.
  revert Inner. apply wins_embeds, embeds_swap.
Qed.

(** The steps that solve the three children of a test. *)
Definition solves_children (F : facts) (k : nat) (h0 h1 h2 : subject) (i0 i1 i2 : step_id) : bool :=
  step_implies F i0 (Fact true k h0) && step_implies F i1 (Fact true k h1) && step_implies F i2 (Fact true k h2).

Lemma solves_children_sound F k h0 h1 h2 i0 i1 i2 :
  true_facts F -> solves_children F k h0 h1 h2 i0 i1 i2 = true -> can k h0 /\ can k h1 /\ can k h2.
Proof.
  intros True [[H0 H1]%andb_prop H2]%andb_prop. now apply (step_implies_sound _ _ _ True), true_yes in H0, H1, H2.
Qed.

(** The rule [test] on a state, for budget k+1. Returns the cut. *)
Definition check_cut (F : facts) (k : nat) (s : state) (options : list (N * N)) (i0 i1 i2 : step_id) : option cut :=
  do c <- read_cut s options;
  if solves_children F k (State (child0 c)) (State (child1 c)) (State (child2 c)) i0 i1 i2 then Some c else None.

Lemma check_cut_sound F k s options i0 i1 i2 c :
  true_facts F -> check_cut F k s options i0 i1 i2 = Some c -> map whole c = s /\ winning k c.
Proof.
  intro True. unfold check_cut. destruct (read_cut _ _) eqn:E; [|easy].
  destruct (solves_children _ _ _ _ _ _ _ _) eqn:W; intros [= <-].
  exact (conj (read_cut_whole _ _ _ E) (solves_children_sound _ _ _ _ _ _ _ _ True W)).
Qed.

(** The rule [test] on a clique, for budget k+1. *)
Definition check_size (F : facts) (k : nat) (n a : N) (i0 i1 i2 : step_id) : bool :=
  (a <=? n) && solves_children F k (Clique (n - a)) (State [(a, n - a)]) (Clique a) i0 i1 i2.

Lemma check_size_sound F k n a i0 i1 i2 :
  true_facts F -> check_size F k n a i0 i1 i2 = true -> a <= n /\ winning_size k a (n - a).
Proof. intros True [L%N.leb_le W]%andb_prop. exact (conj L (solves_children_sound _ _ _ _ _ _ _ _ True W)). Qed.

Definition check_yes (F : facts) (k : nat) (h : subject) (rule : yes_rule) : bool :=
  match rule, h, k with
  | Edge, State s, _ => mass s <=? 1
  | Edge, Clique n, _ => n <=? 2
  | Within i, _, _ => step_implies F i (Fact true k h)
  | TestState options i0 i1 i2, State s, S k' => if check_cut F k' s options i0 i1 i2 then true else false
  | TestClique a i0 i1 i2, Clique n, S k' => check_size F k' n a i0 i1 i2
  | Slots slots, State s, _ => check_slots k s slots
  | Blocks outer inner, State [p], _ => check_blocks F k p outer inner
  | _, _, _ => false
  end.

Theorem check_yes_sound F k h rule : true_facts F -> check_yes F k h rule = true -> can k h.
Proof.
  intro True. destruct rule; cbn [check_yes].
  - destruct h; intros L%N.leb_le; [now apply wins_small_clique|now apply wins_small].
  - intro H. exact (proj1 (true_yes _ _) (step_implies_sound _ _ _ True H)).
  - destruct h as [|s], k; try easy. destruct (check_cut _ _ _ _ _ _ _) as [c|] eqn:E; [|easy].
    exists c. exact (check_cut_sound _ _ _ _ _ _ _ _ True E).
  - destruct h as [n|], k; try easy. intros [L W]%(check_size_sound _ _ _ _ _ _ _ True).
    exists a, (n - a). split; [lia|exact W].
  - destruct h; [easy|apply check_slots_sound].
  - destruct h as [|[|p [|]]]; try easy. now apply check_blocks_sound.
Qed.
