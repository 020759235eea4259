(** The walk through the cuts of a state.

    It halves the domain of the next part until few options are left, so that neighbouring options share the work of
    narrowing the other domains. Then it tries those few in turn. *)
From Coq Require Import Arith.
From Qgt Require Export Narrow Refuted Symmetry.

Definition pick_in (e : entry) : pick := picked (snd e).

(** The cuts that take the options of [path], and one from each domain of [open].
    A branch is [fresh] if its path has just grown, so that the [n] hints have not yet been tried on it. *)
Record branch := Branch { fresh : bool; path : list entry; open : list domain }.

(** Drops from the domain of an equal part the options that come before [o]. *)
Definition restrict (o : pick) (d : domain) : domain :=
  let same e := part_eqb (whole o) (whole (pick_in e)) in
  match d with
  | e :: _ => if same e then filter (fun e => if before (pick_in e) o then negb (same e) else true) d else d
  | [] => []
  end.

Definition divide (path : list entry) (d : domain) (rest : list domain) : list branch :=
  match d, rest with
  | _ :: _ :: _ :: _ :: _, _ :: _ =>
      let half := Nat.div2 (length d) in
      [Branch false path (firstn half d :: rest); Branch false path (skipn half d :: rest)]
  | _, _ => map (fun e => Branch true (e :: path) (map (restrict (pick_in e)) rest)) d
  end.

(** How many columns in a row may drop nothing before a branch is divided. Any value is sound.

    The search makes inequalities for single dear branches, so such a branch has to look far down the list of
    columns. It is known by the [size] of its elder sibling: the number of branches that were visited there.
    The figures were fitted on a sample of the steps in [certs/]. *)
Definition patience (size : int) (b : branch) : int :=
  (match open b with _ :: _ :: _ :: _ => if fresh b then 8 else 4 | _ => 12 end + size >> 3)%uint63.

(** A visit returns the columns in their new order, and the size of its branch. *)
Definition visitor := int -> list vector -> branch -> option (list vector * int).

(** Visits branches in turn, handing the columns and its size from each to the next. *)
Fixpoint visit_all (visit : visitor) (sum elder : int) (columns : list vector) (branches : list branch)
    : option (list vector * int) :=
  match branches with
  | [] => Some (columns, sum)
  | b :: rest => do (columns', size) <- visit elder columns b; visit_all visit (sum + size) size columns' rest
  end.

Definition with_newest (b : branch) (s : sketch) : sketch :=
  match path b with e :: _ => if fresh b then add_option (pick_in e) s else s | [] => s end.

Section Walk.
  (** The [n] hints. A cut that is [excused] need not be covered. Its options are handed over in no particular order. *)
  Variables (hints : index) (excused : list pick -> bool).

  (** Succeeds if every cut of the branch is covered or excused. [above] sketches the path of its parent. *)
  Fixpoint walk (fuel : nat) (above : sketch) (elder : int) (columns : list vector) (b : branch)
      : option (list vector * int) :=
    match fuel with
    | O => None
    | S fuel' =>
        match narrow (patience elder b) (path b) columns (open b) with
        | (columns', None) => Some (columns', 1%uint63)
        | (columns', Some domains) =>
            let s := with_newest b above in
            if (if fresh b then refutes_cut hints s (map pick_in (path b)) else false) then Some (columns', 1%uint63) else
            match domains with
            | d :: rest => visit_all (walk fuel' s) 1 0 columns' (divide (path b) d rest)
            | [] =>
                match narrow max_int (path b) columns' [] with
                | (columns'', None) => Some (columns'', 1%uint63)
                | (columns'', Some _) => if excused (map pick_in (path b)) then Some (columns'', 1%uint63) else None
                end
            end
        end
    end.

  (** * Soundness: no branch that holds a winning cut in normal form, and not excused, is passed *)

  Variables (k : nat) (target : list entry).
  Hypotheses (Hints : sound_index k hints) (Winning : winning k (map pick_in target))
             (Unexcused : forall options, Permutation (map pick_in target) options -> excused options = false).

  Definition holds_target (b : branch) : Prop :=
    exists todo, Permutation target (path b ++ todo) /\ drawn todo (open b) /\
                 ForallOrdPairs may_follow (map pick_in todo).

  Lemma restrict_keeps o todo domains :
    drawn todo domains -> Forall (may_follow o) (map pick_in todo) -> drawn todo (map (restrict o) domains).
  Proof using.
    induction 1 as [|e d todo domains He _ IH]; [constructor|]. intros [Follows Rest]%Forall_cons_iff.
    constructor; [|now apply IH]. unfold restrict. destruct d as [|first d]; [easy|].
    destruct (part_eqb _ (whole (pick_in first))); [|easy]. apply filter_In. split; [easy|].
    destruct (part_eqb_spec (whole o) (whole (pick_in e))) as [->%Follows|]; [easy|now destruct (before _ _)].
  Qed.

  Lemma divide_keeps is_fresh chosen d rest :
    holds_target (Branch is_fresh chosen (d :: rest)) -> Exists holds_target (divide chosen d rest).
  Proof using.
    intros (todo & P & Drawn & Sorted). cbn [path open] in *. inversion Drawn as [|e ? later ? He Later]; subst.
    assert (Each : Exists holds_target (map (fun e => Branch true (e :: chosen) (map (restrict (pick_in e)) rest)) d)).
    { apply Exists_map, Exists_exists. exists e. split; [easy|]. inversion_clear Sorted.
      exists later. repeat split; [|now apply restrict_keeps|easy]. rewrite P. symmetry. apply Permutation_middle. }
    assert (Halves : forall n, Exists holds_target
      [Branch false chosen (firstn n d :: rest); Branch false chosen (skipn n d :: rest)]).
    { intro n. rewrite <- (firstn_skipn n d) in He.
      apply in_app_or in He as [He|He]; [left|right; left]; exists (e :: later); repeat split; try easy;
        now constructor. }
    destruct d as [|? [|? [|? [|? ?]]]], rest; try exact Each. apply Halves.
  Qed.

  Definition sound_visit (visit : visitor) : Prop :=
    forall elder columns b columns' size, met target columns -> visit elder columns b = Some (columns', size) ->
      met target columns' /\ ~ holds_target b.

  Lemma visit_all_sound visit branches columns' size : sound_visit visit -> forall sum elder columns,
    met target columns -> visit_all visit sum elder columns branches = Some (columns', size) ->
    met target columns' /\ ~ Exists holds_target branches.
  Proof using.
    intro Sound. induction branches as [|b rest IH]; intros sum elder columns Met; cbn [visit_all].
    - intros [= <- _]. now rewrite Exists_nil.
    - destruct (visit _ columns b) as [[next ?]|] eqn:E; [|easy]. destruct (Sound _ _ _ _ _ Met E) as [Met' Missed].
      intros H%(IH _ _ _ Met'). rewrite Exists_cons. tauto.
  Qed.

  Theorem walk_sound fuel : forall above, sound_visit (walk fuel above).
  Proof using Hints Winning Unexcused.
    induction fuel as [|fuel IH]; intros above elder columns b result size Met; cbn [walk]; [easy|].
    destruct (narrow (patience _ _) _ _ _) as [columns' narrowed] eqn:E.
    apply (narrow_sound target) in E as [Met' Keeps]; [|easy].
    assert (Still : holds_target b ->
      exists domains, narrowed = Some domains /\ holds_target (Branch true (path b) domains)).
    { intros (todo & P & Drawn & Sorted). destruct (Keeps todo P Drawn) as (domains & -> & ?).
      exists domains. split; [easy|now exists todo]. }
    clear Keeps. destruct narrowed as [domains|]; [|intros [= <- _]; split; [easy|now intros (? & ? & _)%Still]].
    destruct (if fresh b then _ else _) eqn:Refuted; [|destruct domains as [|d rest]].
    - intros [= <- _]. split; [easy|]. intros (todo & P & _).
      rewrite (refutes_cut_sound k _ _ _ (map pick_in todo) Hints) in Refuted; [now destruct (fresh b)|].
      revert Winning. rewrite <- map_app. now apply winning_embeds, children_perm, Permutation_map.
    - destruct (narrow max_int _ _ _) as [columns'' kept] eqn:E.
      apply (narrow_sound target) in E as [Met'' Keeps]; [|easy]. intro Passed.
      split; [destruct kept; [destruct (excused _)|]; congruence|].
      intros (? & [= <-] & todo & P & Drawn & _)%Still. destruct (Keeps todo P Drawn) as (? & -> & _).
      inversion Drawn; subst. rewrite app_nil_r in P. now rewrite Unexcused in Passed by now apply Permutation_map.
    - intros [Met'' Missed]%(visit_all_sound _ _ _ _ (IH _) _ _ _ Met'). split; [easy|].
      now intros (? & [= <-] & H%divide_keeps)%Still.
  Qed.
End Walk.
