(** The game on cliques. A test of [a] vertices out of [a + c] leaves Kc, the part a:c, or Ka. *)
From Qgt Require Export Embedding.

Fixpoint wins_clique (k : nat) (n : N) : Prop :=
  match k with
  | O => n <= 2
  | S k' => exists a c, n = a + c /\ wins_clique k' c /\ wins k' [(a, c)] /\ wins_clique k' a
  end.

(** The test of [a] vertices out of [a + c] has three children that are solvable in [k] tests. *)
Definition winning_size (k : nat) (a c : N) : Prop := wins_clique k c /\ wins k [(a, c)] /\ wins_clique k a.

Lemma winning_larger k a c : winning_size k a c <-> winning_size k (N.max a c) (N.min a c).
Proof.
  destruct (N.le_ge_cases a c); [rewrite N.max_r, N.min_l by easy|now rewrite N.max_l, N.min_r].
  split; intros (? & W & ?); repeat split; try easy; revert W; apply wins_embeds, embeds_swap.
Qed.

Lemma wins_smaller_clique k : forall n n', n' <= n -> wins_clique k n -> wins_clique k n'.
Proof.
  induction k as [|k IH]; intros n n' L W; [simpl in *; lia|].
  destruct W as (a & c & -> & W0 & W1 & W2). exists (N.min a n'), (n' - a). repeat split.
  - lia.
  - apply (IH c); [lia|easy].
  - revert W1. apply wins_embeds, embeds_fit; lia.
  - apply (IH a); [lia|easy].
Qed.

Lemma wins_small_clique k : forall n, n <= 2 -> wins_clique k n.
Proof.
  induction k as [|k IH]; intros n L; [exact L|].
  exists 0, n. repeat split; [now apply IH|now apply wins_small|now apply IH].
Qed.

Lemma wins_clique_le k k' n : (k <= k')%nat -> wins_clique k n -> wins_clique k' n.
Proof.
  induction 1 as [|k' _ IH]; [easy|]. intro W.
  exists 0, n. repeat split; [now apply IH|now apply wins_small|now apply wins_small_clique].
Qed.

(** Kn has n(n-1)/2 edges. *)
Lemma wins_clique_mass k : forall n, wins_clique k n -> n * n <= 2 * capacity k + n.
Proof.
  induction k as [|k IH]; intros n W; simpl in *; [nia|].
  destruct W as (a & c & -> & W0%IH & W1%wins_mass & W2%IH). rewrite mass_cons in W1. lia.
Qed.

(** * A state with few vertices lies in a clique *)

Definition order (s : state) : N := total (fun p : part => fst p + snd p) s.

Lemma order_cons n m s : order ((n, m) :: s) = n + m + order s.
Proof. reflexivity. Qed.

Lemma order_mass s : order s <= 2 -> 2 * mass s <= order s.
Proof.
  induction s as [|[n m] s IH]; [easy|]. rewrite order_cons, mass_cons. intro L.
  assert (n = 0 \/ m = 0 \/ n = 1 /\ m = 1) as [->|[->|[-> ->]]] by lia; lia.
Qed.

Lemma embeds_join n m n' m' s : s <<= [(n', m')] -> (n, m) :: s <<= [(n + n', m + m')].
Proof.
  intro H. etransitivity; [|apply embeds_split].
  apply embeds_cons; [|etransitivity; [exact H|]]; apply embeds_fit; lia.
Qed.

(** Any cut's mixed child lies between the vertices in the test and those out of it. *)
Lemma mixed_child_embeds c : child1 c <<= [(order (child2 c), order (child0 c))].
Proof.
  induction c as [|[a b c' d] c IH]; [apply embeds_nil|].
  transitivity ((a, d) :: (b, c') :: child1 c).
  - apply embeds_keep, embeds_cons; [apply embeds_swap|reflexivity].
  - etransitivity; [apply embeds_join, embeds_join, IH|].
    unfold order; simpl. apply embeds_fit; lia.
Qed.

Lemma cut_of_size s : forall a c, order s <= a + c ->
  exists t, map whole t = s /\ order (child2 t) <= a /\ order (child0 t) <= c.
Proof.
  induction s as [|[n m] s IH]; intros a c L.
  - exists []. repeat split; apply N.le_0_l.
  - rewrite order_cons in L.
    assert (exists x y x' y', n = x + x' /\ m = y + y' /\ x + y <= a /\ x' + y' <= c)
      as (x & y & x' & y' & -> & -> & La & Lc).
    { exists (N.min n a), (N.min m (a - n)), (n - a), (m - (a - n)). lia. }
    destruct (IH (a - (x + y)) (c - (x' + y'))) as (t & <- & L2 & L0); [lia|].
    exists (Pick x y x' y' :: t). unfold order in *; simpl. repeat split; lia.
Qed.

Theorem wins_in_clique k : forall n s, order s <= n -> wins_clique k n -> wins k s.
Proof.
  induction k as [|k IH]; intros n s L W.
  - simpl in *. pose proof (order_mass s). lia.
  - destruct W as (a & c & -> & W0 & W1 & W2), (cut_of_size s a c L) as (t & E & L2 & L0).
    exists t. repeat split; eauto. revert W1. apply wins_embeds.
    etransitivity; [apply mixed_child_embeds|now apply embeds_fit].
Qed.
