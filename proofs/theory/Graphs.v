(** The games on numbers, [wins] and [wins_clique], are the game of [Game.v] on actual graphs. *)
From Coq Require Import Arith.
From Qgt Require Export Game Cliques.

(** * The order of edges, and of their ends, does not matter *)

Lemma solvable_small k g : (length g <= 1)%nat -> solvable k g.
Proof. destruct k; now left. Qed.

(** No edge has an outcome above 2. *)
Lemma three_children k t g :
  (forall j, solvable k (child t j g)) <->
  solvable k (child t 0 g) /\ solvable k (child t 1 g) /\ solvable k (child t 2 g).
Proof.
  split; [easy|]. intros (H0 & H1 & H2) [|[|[|j]]]; try easy.
  apply solvable_small. clear. induction g as [|e g IH]; simpl; [lia|].
  unfold outcome at 1. now destruct (t (fst e)), (t (snd e)).
Qed.

Lemma solvable_succ k g :
  solvable (S k) g <->
  exists t, solvable k (child t 0 g) /\ solvable k (child t 1 g) /\ solvable k (child t 2 g).
Proof.
  split.
  - intros [Small|[t H]]; [exists (fun _ => false)|now exists t].
    assert (forall t j, length (child t j g) <= length g)%nat as Fewer.
    { clear. intros t j. induction g; simpl; [|destruct (Nat.eqb _ _); simpl]; lia. }
    repeat split; apply solvable_small; now rewrite Fewer.
  - intros [t H]. right. exists t. now apply three_children.
Qed.

Definition sort_ends (e : nat * nat) : nat * nat := (min (fst e) (snd e), max (fst e) (snd e)).
Definition same_graph (g h : graph) : Prop := Permutation (map sort_ends g) (map sort_ends h).

Lemma child_sort_ends t j g : map sort_ends (child t j g) = child t j (map sort_ends g).
Proof.
  induction g as [|[u v] g IH]; simpl; [easy|].
  replace (outcome t (sort_ends (u, v))) with (outcome t (u, v)).
  - destruct (Nat.eqb _ _); simpl; congruence.
  - unfold outcome; simpl. destruct (Nat.le_ge_cases u v).
    + now rewrite Nat.min_l, Nat.max_r.
    + now rewrite Nat.min_r, Nat.max_l, Nat.add_comm.
Qed.

Lemma child_perm t j g h : Permutation g h -> Permutation (child t j g) (child t j h).
Proof. induction 1; simpl; repeat destruct (Nat.eqb _ _); eauto using Permutation. Qed.

Lemma solvable_same k g h : same_graph g h -> solvable k g <-> solvable k h.
Proof.
  enough (H : forall g h, same_graph g h -> solvable k g -> solvable k h).
  { intro Same. split; apply H; [|apply Permutation_sym]; exact Same. }
  clear. induction k as [|k IH]; intros g h Same [Small|H]; try easy.
  1, 2: left; apply Permutation_length in Same; rewrite !length_map in Same; now rewrite <- Same.
  destruct H as [t H]. right. exists t. intro j. apply (IH (child t j g)); [|easy].
  unfold same_graph. rewrite !child_sort_ends. now apply child_perm.
Qed.

(** * Tests on lists of vertices *)

Definition size (vertices : list nat) : N := N.of_nat (length vertices).
Definition ins (t : test) : list nat -> list nat := filter t.
Definition outs (t : test) : list nat -> list nat := filter (fun v => negb (t v)).

Lemma ins_outs t l : Permutation l (ins t l ++ outs t l).
Proof.
  induction l as [|v l IH]; simpl; [easy|].
  destruct (t v); simpl; [now constructor|now apply Permutation_cons_app].
Qed.

Lemma size_ins_outs t l : size (ins t l) + size (outs t l) = size l.
Proof. unfold size. rewrite (Permutation_length (ins_outs t l)), length_app. lia. Qed.

Lemma NoDup_parts (l l' : list nat) : NoDup (l ++ l') -> NoDup l' /\ forall v, In v l' -> ~ In v l.
Proof.
  induction l as [|u l IH]; simpl; [tauto|]. intros [Fresh [Rest Apart]%IH]%NoDup_cons_iff.
  split; [easy|]. intros v Hv [->|Hl]; [apply Fresh, in_or_app; now right|now apply (Apart v)].
Qed.

(** A test can be changed on fresh vertices, to hold any number of them. *)
Lemma extend_test (t : test) old fresh : NoDup (fresh ++ old) -> forall a, a <= size fresh ->
  exists t', size (ins t' fresh) = a /\ forall v, In v old -> t' v = t v.
Proof.
  unfold size. induction fresh as [|u fresh IH]; simpl; intros Distinct a L.
  - exists t. split; [lia|easy].
  - apply NoDup_cons_iff in Distinct as [New Distinct]. rewrite in_app_iff in New.
    destruct (IH Distinct (a - 1)) as (t' & E & Same); [lia|].
    exists (fun v => if Nat.eqb v u then 0 <? a else t' v). split.
    + rewrite Nat.eqb_refl. unfold ins in *. rewrite (filter_ext_in _ t').
      * destruct (N.ltb_spec 0 a); simpl; lia.
      * intros v Hv. destruct (Nat.eqb_spec v u); [subst; tauto|easy].
    + intros v Hv. destruct (Nat.eqb_spec v u); [subst; tauto|auto].
Qed.

Lemma child_app t j g h : child t j (g ++ h) = child t j g ++ child t j h.
Proof. apply filter_app. Qed.

(** The children of a star with centre [u]. *)
Lemma child_star t j u l :
  child t j (map (pair u) l) =
  map (pair u) match j, t u with
               | 0%nat, false | 1%nat, true => outs t l
               | 1%nat, false | 2%nat, true => ins t l
               | _, _ => []
               end.
Proof.
  induction l as [|v l IH]; simpl; [|rewrite IH; unfold outcome; simpl; destruct (t v)];
    now destruct j as [|[|[|j]]], (t u).
Qed.

(** * States *)

Definition shores := (list nat * list nat)%type.
Definition edges (r : list shores) : graph := flat_map (fun p : shores => list_prod (fst p) (snd p)) r.
Definition vertices (r : list shores) : list nat := flat_map (fun p : shores => fst p ++ snd p) r.
Definition sizes (r : list shores) : state := map (fun p : shores => (size (fst p), size (snd p))) r.

Definition pick_of (t : test) (p : shores) : pick :=
  Pick (size (ins t (fst p))) (size (ins t (snd p))) (size (outs t (fst p))) (size (outs t (snd p))).

Definition pieces (t : test) (j : nat) (p : shores) : list shores :=
  match j with
  | 0%nat => [(outs t (fst p), outs t (snd p))]
  | 1%nat => [(ins t (fst p), outs t (snd p)); (outs t (fst p), ins t (snd p))]
  | 2%nat => [(ins t (fst p), ins t (snd p))]
  | _ => []
  end.

Lemma child_part t j l l' : Permutation (child t j (list_prod l l')) (edges (pieces t j (l, l'))).
Proof.
  induction l as [|u l IH]; [now destruct j as [|[|[|j]]]|].
  cbn [list_prod]. rewrite child_app, child_star, IH. clear IH.
  destruct j as [|[|[|j]]]; simpl; destruct (t u); simpl; rewrite <- ?app_assoc; try reflexivity.
  apply Permutation_app_swap_app.
Qed.

Lemma solvable_child k t j r : solvable k (child t j (edges r)) <-> solvable k (edges (flat_map (pieces t j) r)).
Proof.
  apply solvable_same, Permutation_map. induction r as [|[l l'] r IH]; [easy|].
  unfold edges in *. cbn [flat_map]. rewrite child_app, flat_map_app.
  apply Permutation_app; [apply child_part|exact IH].
Qed.

Lemma sizes_cut t r (c := map (pick_of t) r) :
  map whole c = sizes r /\
  child0 c = sizes (flat_map (pieces t 0) r) /\
  child1 c = sizes (flat_map (pieces t 1) r) /\
  child2 c = sizes (flat_map (pieces t 2) r).
Proof.
  subst c. induction r as [|p r (E & E0 & E1 & E2)]; [easy|]. simpl. rewrite E, E0, E1, E2.
  unfold whole; simpl. now rewrite !size_ins_outs.
Qed.

Lemma mass_sizes r : mass (sizes r) = N.of_nat (length (edges r)).
Proof.
  induction r as [|[l l'] r IH]; [easy|]. simpl.
  rewrite mass_cons, IH, length_app, length_prod. unfold size. lia.
Qed.

(** The pieces in one child share no vertex. *)
Lemma pieces_distinct t r : NoDup (vertices r) -> forall j, (j <= 2)%nat -> NoDup (vertices (flat_map (pieces t j) r)).
Proof.
  intros Distinct [|[|[|j]]] L; [| | |lia].
  - replace (vertices _) with (outs t (vertices r)); [now apply NoDup_filter|].
    clear. unfold outs. induction r as [|p r IH]; simpl; [easy|]. now rewrite !filter_app, IH.
  - revert Distinct. apply Permutation_NoDup.
    induction r as [|[l l'] r IH]; simpl; [easy|]. rewrite (app_assoc _ _ (vertices _)).
    apply Permutation_app; [|exact IH]. rewrite (ins_outs t l), (ins_outs t l') at 1.
    rewrite <- !app_assoc. apply Permutation_app_head. rewrite app_assoc. apply Permutation_app_comm.
  - replace (vertices _) with (ins t (vertices r)); [now apply NoDup_filter|].
    clear. unfold ins. induction r as [|p r IH]; simpl; [easy|]. now rewrite !filter_app, IH.
Qed.

Lemma pick_of_ext t t' p : (forall v, In v (fst p ++ snd p) -> t v = t' v) -> pick_of t p = pick_of t' p.
Proof.
  intro Same. unfold pick_of. f_equal; f_equal; apply filter_ext_in; intros v Hv;
    rewrite Same; auto using in_or_app.
Qed.

(** On distinct vertices, every cut is that of some test. *)
Lemma test_of_cut r : NoDup (vertices r) -> forall c, map whole c = sizes r -> exists t, map (pick_of t) r = c.
Proof.
  induction r as [|[l l'] r IH]; intros Distinct [|[a b a' b'] c] E; try discriminate.
  - now exists (fun _ => false).
  - injection E as El El' E. simpl in Distinct. rewrite <- app_assoc in Distinct.
    destruct (NoDup_parts _ _ Distinct) as [Distinct' _], (NoDup_parts _ _ Distinct') as [Distinct'' _].
    destruct (IH Distinct'' c E) as (t0 & <-).
    destruct (extend_test t0 _ _ Distinct' b) as (t1 & Eb & Same1); [lia|].
    destruct (extend_test t1 _ _ Distinct a) as (t & Ea & Same); [lia|].
    exists t. simpl. f_equal.
    + replace (ins t1 l') with (ins t l') in Eb by (apply filter_ext_in; auto using in_or_app).
      pose proof (size_ins_outs t l). pose proof (size_ins_outs t l'). unfold pick_of; simpl. f_equal; lia.
    + apply map_ext_in. intros p Hp. apply pick_of_ext. intros v Hv.
      assert (In v (vertices r)) by (apply in_flat_map; now exists p).
      rewrite Same; auto using in_or_app.
Qed.

Lemma children_edges k : (forall r, NoDup (vertices r) -> solvable k (edges r) <-> wins k (sizes r)) ->
  forall r, NoDup (vertices r) -> forall t,
  solvable k (child t 0 (edges r)) /\ solvable k (child t 1 (edges r)) /\ solvable k (child t 2 (edges r))
  <-> winning k (map (pick_of t) r).
Proof.
  intros Same r Distinct t. unfold winning. destruct (sizes_cut t r) as (_ & -> & -> & ->).
  now rewrite !solvable_child, !Same by (apply pieces_distinct; auto).
Qed.

Theorem solvable_edges k : forall r, NoDup (vertices r) -> solvable k (edges r) <-> wins k (sizes r).
Proof.
  induction k as [|k IH]; intros r Distinct; [simpl; rewrite mass_sizes; lia|].
  pose proof (children_edges k IH r Distinct) as Step.
  rewrite solvable_succ. split.
  - intros [t W%Step]. exists (map (pick_of t) r). split; [apply sizes_cut|exact W].
  - intros (c & E & W). destruct (test_of_cut r Distinct c E) as [t <-]. exists t. now apply Step.
Qed.

Definition unary (s : state) : list (nat * nat) := map (fun p : part => (N.to_nat (fst p), N.to_nat (snd p))) s.

Fixpoint shores_from (v : nat) (s : state) : list shores :=
  match s with
  | [] => []
  | (n, m) :: rest =>
      (seq v (N.to_nat n), seq (v + N.to_nat n) (N.to_nat m)) :: shores_from (v + N.to_nat n + N.to_nat m) rest
  end.

Lemma bicliques_shores s : forall v (r := shores_from v s),
  bicliques v (unary s) = edges r /\ sizes r = s /\ exists count, vertices r = seq v count.
Proof.
  induction s as [|[n m] s IH]; intro v; [repeat split; now exists O|].
  destruct (IH (v + N.to_nat n + N.to_nat m)%nat) as (E & Es & count & Ev).
  simpl. rewrite E, Es, Ev. unfold size. rewrite !length_seq, !N2Nat.id. repeat split.
  exists (N.to_nat n + (N.to_nat m + count))%nat. now rewrite !seq_app, app_assoc.
Qed.

Theorem solvable_state k s : solvable k (bicliques 0 (unary s)) <-> wins k s.
Proof.
  destruct (bicliques_shores s 0) as (-> & Es & count & Ev). rewrite <- Es at 2.
  apply solvable_edges. rewrite Ev. apply seq_NoDup.
Qed.

(** * Cliques *)

Lemma pure_children t l : child t 0 (pairs l) = pairs (outs t l) /\ child t 2 (pairs l) = pairs (ins t l).
Proof.
  induction l as [|u l [IH0 IH2]]; [easy|]. simpl. rewrite !child_app, !child_star, IH0, IH2. now destruct (t u).
Qed.

Lemma star_on_right u l l' : same_graph (map (pair u) l ++ list_prod l l') (list_prod l (u :: l')).
Proof.
  unfold same_graph. induction l as [|v l IH]; simpl; [easy|].
  rewrite !map_app in *. rewrite <- IH. apply Permutation_cons; [|apply Permutation_app_swap_app].
  unfold sort_ends; simpl. now rewrite Nat.min_comm, Nat.max_comm.
Qed.

Lemma mixed_child t l : same_graph (child t 1 (pairs l)) (list_prod (ins t l) (outs t l)).
Proof.
  unfold same_graph. induction l as [|u l IH]; [easy|]. simpl.
  rewrite child_app, child_star, map_app, IH, <- map_app.
  destruct (t u); [reflexivity|apply star_on_right].
Qed.

Lemma children_pairs k : (forall l, NoDup l -> solvable k (pairs l) <-> wins_clique k (size l)) ->
  forall l, NoDup l -> forall t,
  solvable k (child t 0 (pairs l)) /\ solvable k (child t 1 (pairs l)) /\ solvable k (child t 2 (pairs l)) <->
  winning_size k (size (ins t l)) (size (outs t l)).
Proof.
  intros Same l Distinct t. unfold winning_size. destruct (pure_children t l) as [-> ->].
  rewrite !Same, (solvable_same _ _ _ (mixed_child t l)) by now apply NoDup_filter.
  rewrite <- (solvable_edges k [(ins t l, outs t l)]); simpl; rewrite app_nil_r; [easy|].
  now rewrite <- ins_outs.
Qed.

Lemma solvable_pairs k : forall l, NoDup l -> solvable k (pairs l) <-> wins_clique k (size l).
Proof.
  induction k as [|k IH]; intros l Distinct.
  - unfold size. destruct l as [|u [|v [|w l]]]; simpl; lia.
  - pose proof (children_pairs k IH l Distinct) as Step. unfold winning_size in Step.
    rewrite solvable_succ. split.
    + intros [t W%Step]. exists (size (ins t l)), (size (outs t l)). now rewrite size_ins_outs.
    + intros (a & c & E & W).
      destruct (extend_test (fun _ => false) [] l) with (a := a) as (t & <- & _); [now rewrite app_nil_r|lia|].
      exists t. apply Step. pose proof (size_ins_outs t l). now replace (size (outs t l)) with c by lia.
Qed.

Theorem solvable_clique k n : solvable k (clique (N.to_nat n)) <-> wins_clique k n.
Proof.
  unfold clique. rewrite solvable_pairs by apply seq_NoDup. unfold size. now rewrite length_seq, N2Nat.id.
Qed.
