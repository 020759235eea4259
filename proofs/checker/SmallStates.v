(** The rule [table], which needs every state that is solvable in at most three tests.

    They are listed in a tree that adds one part at a time, and stops where the rule [cuts] refutes the state so far.
    Only refutations need a proof: a state too many could only make the checker reject a table. *)
From Qgt Require Export Cuts.

(** The states that extend some base by parts from a list, and by units. *)
Inductive tree :=
(** No part is left, and there is room for so many units. *)
| Units (spare : N)
(** Either no more copies of the first part, or at least one. *)
| Fork (without with_one : tree)
(** One more copy would make this unsolvable state. *)
| Blocked (obstacle : state) (without : tree)
| Unfinished.

(** Whether every state of the tree costs at most C. [prices] are those of the listed parts. *)
Fixpoint within_price (t : tree) (prices : list N) (unit spent : N) : bool :=
  match t, prices with
  | Units spare, _ => unit * spare + spent <=? full_price
  | Fork without with_one, first :: rest =>
      within_price without rest unit spent && within_price with_one prices unit (first + spent)
  | Blocked _ without, _ :: rest => within_price without rest unit spent
  | _, _ => false
  end.

Fixpoint obstacles (t : tree) : list state :=
  match t with
  | Fork without with_one => obstacles without ++ obstacles with_one
  | Blocked obstacle without => obstacle :: obstacles without
  | _ => []
  end.

Section Grow.
  Variables (k : nat) (unsolvable : state -> bool).

  (** No solvable state has more than [capacity 3] copies of a part. *)
  Definition most_copies : nat := 28.

  Fixpoint add_copies (later : state -> tree) (p : part) (fuel : nat) (base : state) : tree :=
    match fuel with
    | O => Unfinished
    | S fuel' =>
        if unsolvable (p :: base) then Blocked (p :: base) (later base)
        else Fork (later base) (add_copies later p fuel' (p :: base))
    end.

  Fixpoint grow (parts : list part) (base : state) : tree :=
    match parts with
    | [] => Units (capacity k - mass base)
    | p :: rest => add_copies (grow rest) p most_copies base
    end.

  Hypothesis Unsolvable : forall s, unsolvable s = true -> ~ wins k s.

  Definition describes (t : tree) (parts : list part) (base : state) : Prop :=
    Forall (fun s => ~ wins k s) (obstacles t) /\
    forall f spent s, within_price t (map f parts) (f unit_part) spent = true ->
      incl s (parts ++ [unit_part]) -> wins k (s ++ base) -> total f s + spent <= full_price.

  Lemma describes_units base : describes (Units (capacity k - mass base)) [] base.
  Proof using.
    split; [constructor|]. intros f spent s L%N.leb_le Only W%wins_mass. unfold mass in W. rewrite total_app in W.
    assert (E : total f s = f unit_part * mass s).
    { clear - Only. induction s as [|p s IH]; [now rewrite N.mul_0_r|].
      apply incl_cons_inv in Only as [[<-|[]] Only]. change (mass (unit_part :: s)) with (1 + mass s).
      cbn [total]. rewrite (IH Only). lia. }
    rewrite E, <- L. apply N.add_le_mono_r, N.mul_le_mono_l. unfold mass. lia.
  Qed.

  Lemma first_part_or_not (p : part) allowed s :
    incl s (p :: allowed) -> incl s allowed \/ exists s', Permutation s (p :: s') /\ incl s' (p :: allowed).
  Proof using.
    induction s as [|q s IH]; [now left|]. intros [[<-|Hq] Hs]%incl_cons_inv; [right; now exists s|].
    destruct (IH Hs) as [|(s' & P & ?)]; [left; now apply incl_cons|right].
    exists (q :: s'). split; [rewrite P; apply perm_swap|]. apply incl_cons; [now right|easy].
  Qed.

  Lemma add_copies_describes later p rest : (forall base, describes (later base) rest base) ->
    forall fuel base, describes (add_copies later p fuel base) (p :: rest) base.
  Proof using Unsolvable.
    intro Later. induction fuel as [|fuel IH]; intro base; cbn [add_copies]; [split; [constructor|easy]|].
    destruct (Later base) as [Obstacles Without], (IH (p :: base)) as [Obstacles' With].
    assert (Moved : forall s s', Permutation s (p :: s') -> wins k (s ++ base) -> wins k (s' ++ p :: base)).
    { intros s s' P. apply wins_perm. rewrite P. symmetry. apply Permutation_middle. }
    destruct (unsolvable (p :: base)) eqn:No; split.
    - constructor; auto.
    - intros f spent s Cheap [Only|(s' & P & _)]%first_part_or_not W; [now apply Without|].
      destruct (Unsolvable _ No). apply (Moved _ _ P) in W. revert W.
      apply wins_embeds, (embeds_app [] s'); [apply embeds_nil|reflexivity].
    - now apply Forall_app.
    - intros f spent s [Cheap Cheap']%andb_prop [Only|(s' & P & Only)]%first_part_or_not W; [now apply Without|].
      specialize (With f _ s' Cheap' Only (Moved _ _ P W)). rewrite (total_perm f _ _ P). cbn [total]. lia.
  Qed.

  Lemma grow_describes parts : forall base, describes (grow parts base) parts base.
  Proof using Unsolvable. induction parts; [apply describes_units|now apply add_copies_describes]. Qed.
End Grow.

(** * The trees of levels 0 to 3 *)

(** The upright parts with 2 to 3^k edges, heaviest first. *)
Definition small_parts (k : nat) : list part :=
  let shores := between 1 (capacity k) in
  sort_by (fun p q => part_mass q <=? part_mass p)
    (filter (fun p => (snd p <=? fst p) && (2 <=? part_mass p) && (part_mass p <=? capacity k))
       (list_prod shores shores)).

Lemma small_parts_complete k s : wins k s -> incl (tidy s) (small_parts k ++ [unit_part]).
Proof.
  intros W [n m] H. apply in_or_app.
  assert (M : n * m + 0 <= capacity k).
  { apply (wins_mass k [(n, m)]). revert W. apply wins_embeds.
    transitivity (tidy s); [now apply embeds_member|apply tidy_embeds]. }
  assert (Upright : 1 <= m <= n).
  { apply in_map_iff in H as ([a b] & E & [_ Edge]%filter_In). unfold upright in E; cbn [fst snd] in E.
    destruct (N.ltb_spec a b), a, b; try discriminate; injection E as <- <-; lia. }
  destruct (N.eq_dec n 1) as [->|]; [right; left; now replace m with 1 by lia|left].
  assert (n <= n * m) by nia.
  apply (Permutation_in _ (Permutation_sym (sort_by_perm _ _))), filter_In. split.
  - apply in_prod; apply in_between; lia.
  - unfold part_mass; cbn [fst snd]. rewrite !andb_true_iff, !N.leb_le. lia.
Qed.

Definition too_heavy (k : nat) (s : state) : bool := capacity k <? mass s.

Lemma too_heavy_sound k s : too_heavy k s = true -> ~ wins k s.
Proof. intros H%N.ltb_lt W%wins_mass. lia. Qed.

(** The tree of level k+1. Its hints for [cuts] are the mass and the obstacles of level k. *)
Definition next_tree (k : nat) (below : tree) : tree :=
  let top := capacity (S k) in
  let R := make_region (map (fun m => top / m) (between 1 top)) in
  let L := make_limits (flat_map (fun s => match s with [p] => [p] | _ => [] end) (obstacles below)) in
  let by_mass := table_of R (star_price 0 (forest_excess k 0)) in
  let qs := on_mixed by_mass :: on_pure by_mass in
  let hints := make_index (obstacles below) in
  let lost s := if too_heavy (S k) s then true else covered R L qs hints (fun _ => false) (rev s) in
  grow (S k) lost (small_parts (S k)) [].

Definition sound_tree (k : nat) (t : tree) : Prop := describes k t (small_parts k) [].

Lemma next_tree_sound k below : sound_tree k below -> sound_tree (S k) (next_tree k below).
Proof.
  intros [Obstacles _]. apply grow_describes. intro s.
  destruct (too_heavy (S k) s) eqn:Heavy; [intros _; now apply too_heavy_sound|].
  intros Covered (c & E & W)%(wins_perm _ _ _ (Permutation_sym (Permutation_rev s))). rewrite <- E in Covered.
  revert Covered W. apply covered_sound; [| | |easy].
  - apply make_limits_sound, Forall_flat_map. revert Obstacles. apply Forall_impl.
    intros [|p [|]] No; repeat constructor. exact No.
  - constructor; [apply on_mixed_sound|apply on_pure_sound];
      apply table_of_price; auto using make_region_sound, star_price_sound.
  - now apply make_index_sound.
Qed.

(** As constants, these are computed once in a run. *)
Definition tree0 : tree := grow 0 (too_heavy 0) (small_parts 0) [].
Definition tree1 : tree := next_tree 0 tree0.
Definition tree2 : tree := next_tree 1 tree1.
Definition tree3 : tree := next_tree 2 tree2.
Definition trees : list (list part * tree) :=
  [(small_parts 0, tree0); (small_parts 1, tree1); (small_parts 2, tree2); (small_parts 3, tree3)].

Lemma trees_sound k parts t : nth_error trees k = Some (parts, t) -> parts = small_parts k /\ sound_tree k t.
Proof.
  assert (T0 : sound_tree 0 tree0) by apply grow_describes, too_heavy_sound.
  assert (T1 : sound_tree 1 tree1) by exact (next_tree_sound _ _ T0).
  assert (T2 : sound_tree 2 tree2) by exact (next_tree_sound _ _ T1).
  assert (T3 : sound_tree 3 tree3) by exact (next_tree_sound _ _ T2).
  (* Hide the trees, lest a tactic compute them. *)
  unfold trees, sound_tree in *. revert T0 T1 T2 T3. generalize tree0 tree1 tree2 tree3 small_parts.
  intros t0 t1 t2 t3 listed T0 T1 T2 T3. destruct k as [|[|[|[|[|k]]]]]; intros [= <- <-]; now split.
Qed.

(** * The rule *)

Definition listed_price (entries : list (part * N)) (p : part) : N :=
  match find (fun entry => part_eqb (fst entry) p) entries with Some entry => snd entry | None => 0 end.

Definition table_price (entries : list (part * N)) (p : part) : N :=
  if has_edge p then listed_price entries (upright p) else 0.

Definition valid_table (k : nat) (entries : list (part * N)) : bool :=
  match nth_error trees k with
  | Some (parts, t) => within_price t (map (listed_price entries) parts) (listed_price entries unit_part) 0
  | None => false
  end.

Theorem valid_table_price k entries : valid_table k entries = true -> price k (table_price entries).
Proof.
  unfold valid_table. generalize (trees_sound k). generalize trees. intros known Sound.
  destruct (nth_error known k) as [[parts t]|]; [|easy]. destruct (Sound _ _ eq_refl) as (-> & _ & Bound).
  intros Cheap s W. replace (total _ s) with (total (listed_price entries) (tidy s) + 0).
  - apply (Bound _ _ _ Cheap); [now apply small_parts_complete|].
    rewrite app_nil_r. revert W. apply wins_embeds, tidy_embeds.
  - clear. unfold tidy, table_price. induction s as [|p s IH]; simpl; [easy|]. destruct (has_edge p); simpl; lia.
Qed.
