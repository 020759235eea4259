(** The conclusion [good]: each listed test wins and leads its class, and every other class is ruled out. *)
From Coq Require Import Arith.
From Qgt Require Export YesRules NoRules Leaders.

(** * A set of cuts *)

(** The position of a cut among those of its state. Any other key would be sound. *)
Definition position (c : cut) : positive :=
  N.succ_pos (fold_left (fun so_far o => (fst (whole o) + 1) * (snd (whole o) + 1) * so_far + rank o) c 0).

Definition cut_set (cuts : list cut) : Map.t cut := fold_right (fun c => Map.add (position c) c) (Map.empty _) cuts.

Definition has_cut (set : Map.t cut) (c : cut) : bool :=
  match Map.find (position c) set with Some found => cut_eqb found c | None => false end.

Lemma has_cut_sound cuts c : has_cut (cut_set cuts) c = true -> In c cuts.
Proof.
  unfold has_cut. destruct (Map.find _ _) as [found|] eqn:E; [intros <-%cut_eqb_eq|easy].
  enough (All : all_values (fun x => In x cuts) (cut_set cuts)) by exact (All _ _ E). clear.
  induction cuts as [|c cuts IH]; [apply all_values_empty|].
  apply all_values_add; [now left|]. intros i x H. right. exact (IH i x H).
Qed.

(** * Good tests in the game on numbers *)

Lemma good_succ k h t : good (S k) h t <-> forall j, solvable k (child t j (graph_of h)).
Proof. unfold good. replace (S k - 1)%nat with k by lia. intuition lia. Qed.

Lemma tested_outs t v n : size (outs t (seq v (N.to_nat n))) = n - tested t v n /\ tested t v n <= n.
Proof.
  pose proof (size_ins_outs t (seq v (N.to_nat n))) as H. unfold tested, size, ins in *. rewrite length_seq in H. lia.
Qed.

Lemma cut_of_shores t s : forall v, cut_of t v s = map (pick_of t) (shores_from v s).
Proof.
  induction s as [|[n m] s IH]; intro v; [easy|]. cbn [cut_of shores_from map]. rewrite IH. f_equal.
  unfold pick_of. cbn [fst snd]. now rewrite !(proj1 (tested_outs _ _ _)).
Qed.

Lemma good_cut k s t : map whole (cut_of t 0 s) = s /\ (good (S k) (State s) t <-> winning k (cut_of t 0 s)).
Proof.
  destruct (bicliques_shores s 0) as (Edges & Sizes & count & Vertices). rewrite cut_of_shores. split.
  - rewrite <- Sizes at 2. apply sizes_cut.
  - rewrite good_succ, three_children. change (graph_of (State s)) with (bicliques 0 (unary s)). rewrite Edges.
    apply (children_edges k (solvable_edges k)). rewrite Vertices. apply seq_NoDup.
Qed.

Lemma good_size k n t : good (S k) (Clique n) t <-> winning_size k (tested t 0 n) (n - tested t 0 n).
Proof.
  rewrite good_succ, three_children, <- (proj1 (tested_outs _ _ _)).
  apply (children_pairs k (solvable_pairs k)), seq_NoDup.
Qed.

(** * The check *)

Section Context.
  Variables (regions : nat -> region) (limits_at : nat -> limits) (F : facts) (P : Map.t priced).

  (** In these four, the budget is k+1. *)
  Definition leading_cut (k : nat) (s : state) (test : listed (list (N * N))) : option cut :=
    let (options, i0, i1, i2) := test in
    do c <- check_cut F k s options i0 i1 i2; if cut_eqb (leader s c) c then Some c else None.

  Definition leading_size (k : nat) (n : N) (test : listed N) : option N :=
    let (a, i0, i1, i2) := test in if check_size F k n a i0 i1 i2 && (n - a <=? a) then Some a else None.

  Definition all_cuts (k : nat) (s : state) (leaders : list cut) (hints : list hint) : bool :=
    let set := cut_set leaders in
    rising cut_less leaders && check_cuts regions limits_at F P (fun options => has_cut set (leader s options)) k s hints.

  Definition all_sizes (k : nat) (n : N) (leaders : list N) (known : list fact) : bool :=
    rising N.ltb leaders && check_sizes known (fun a => existsb (N.eqb a) leaders) k n.

  Definition check_good (budget : nat) (tests : test_list) : option conclusion :=
    match budget, tests with
    | O, _ => None
    | S k, ListCuts s tests hints =>
        do leaders <- traverse (leading_cut k s) tests;
        if all_cuts k s leaders hints then Some (GoodCuts budget s leaders) else None
    | S k, ListSizes n tests cited =>
        do leaders <- traverse (leading_size k n) tests;
        do known <- cite_all F cited;
        if all_sizes k n leaders known then Some (GoodSizes budget n leaders) else None
    end.

  Hypotheses (Limits : forall k, sound_limits k (limits_at k)) (Facts : true_facts F)
             (Prices : sound_prices regions P).

  Lemma leading_cut_sound k s test c : leading_cut k s test = Some c -> (map whole c = s /\ winning k c) /\ leader s c = c.
  Proof using Facts.
    destruct test. cbn [leading_cut]. destruct (check_cut _ _ _ _ _ _ _) eqn:E; [|easy].
    destruct (cut_eqb _ _) eqn:Leads; intros [= <-].
    exact (conj (check_cut_sound _ _ _ _ _ _ _ _ Facts E) (cut_eqb_eq _ _ Leads)).
  Qed.

  Lemma leading_size_sound k n test a : leading_size k n test = Some a -> n - a <= a <= n /\ winning_size k a (n - a).
  Proof using Facts.
    destruct test. cbn [leading_size]. destruct (_ && _) eqn:E; intros [= <-].
    now apply andb_prop in E as [[? ?]%(check_size_sound _ _ _ _ _ _ _ Facts) ?%N.leb_le].
  Qed.

  Lemma all_cuts_sound k s leaders hints :
    Forall (fun c => (map whole c = s /\ winning k c) /\ leader s c = c) leaders ->
    all_cuts k s leaders hints = true -> true_conclusion (GoodCuts (S k) s leaders).
  Proof using Limits Facts Prices.
    intros Leading [Rising Rest]%andb_prop. rewrite Forall_forall in Leading. split; [intro t|split].
    - destruct (good_cut k s t) as [E ->]. rewrite Exists_exists. generalize dependent (cut_of t 0 s). intros c <-. split.
      + intro W. exists (leader (map whole c) c). split; [|apply class_leader].
        apply has_cut_sound, not_false_iff_true. intro Unlisted.
        revert Rest W. apply (check_cuts_sound _ _ _ _ Limits Facts Prices). intros c' Same options Shuffled.
        now rewrite <- (leader_perm _ _ _ Shuffled), <- (leader_of_class _ _ _ Same).
      + intros (c' & [[_ W] _]%Leading & Same). revert W. now apply class_winning.
    - apply Forall_forall. now intros c H%Leading.
    - apply rising_distinct in Rising; [|intro; apply lex_strict|intros ? ? ?; apply lex_chains].
      clear Rest. induction Rising as [|c later New _ IH]; constructor; [|auto using in_cons].
      apply Forall_forall. intros c' Later Same%(leader_of_class s).
      rewrite !(fun c H => proj2 (Leading c H)) in Same by auto using in_eq, in_cons. now subst c'.
  Qed.

  Lemma all_sizes_sound k n leaders known :
    Forall (fun a => n - a <= a <= n /\ winning_size k a (n - a)) leaders -> Forall true_fact known ->
    all_sizes k n leaders known = true -> true_conclusion (GoodSizes (S k) n leaders).
  Proof using.
    intros Leading Known [Rising Rest]%andb_prop. rewrite Forall_forall in Leading. split; [intro t|split].
    - rewrite good_size. generalize (tested t 0 n) (proj2 (tested_outs t 0 n)). intros a L. split.
      + replace n with (a + (n - a)) in Rest by lia.
        now intros (x & Listed & ->%N.eqb_eq)%(check_sizes_sound _ _ _ _ _ Known Rest)%existsb_exists.
      + intros [_ W]%Leading. apply winning_larger. now replace (N.min a (n - a)) with (n - N.max a (n - a)) by lia.
    - apply Forall_forall. now intros a H%Leading.
    - revert Rising. apply rising_distinct; [exact N.ltb_irrefl|]. intros x y z. rewrite !N.ltb_lt. lia.
  Qed.

  Theorem check_good_sound budget tests c : check_good budget tests = Some c -> true_conclusion c.
  Proof using Limits Facts Prices.
    destruct budget as [|k], tests as [s tests hints|n tests cited]; cbn [check_good]; try easy;
      (destruct (traverse _ tests) as [leaders|] eqn:Leading; [|easy]).
    - destruct (all_cuts _ _ _ _) eqn:E; intros [= <-].
      exact (all_cuts_sound _ _ _ _ (traverse_all _ _ _ (leading_cut_sound k s) _ Leading) E).
    - destruct (cite_all _ _) eqn:Cited; [|easy]. destruct (all_sizes _ _ _ _) eqn:E; intros [= <-].
      apply (cite_all_true _ _ _ Facts) in Cited.
      exact (all_sizes_sound _ _ _ _ (traverse_all _ _ _ (leading_size_sound k n) _ Leading) Cited E).
  Qed.
End Context.
