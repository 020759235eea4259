(** Dropping the options that exceed C even with the cheapest option of every other part.

    The options of a step are numbered, and a *column* holds the value of each in one inequality.
    A *domain* lists the options that one part may still take. *)
From Qgt Require Export Inequalities.

Definition entry := (int * choice)%type.
Definition domain := list entry.

Local Open Scope uint63_scope.

(** [used], plus the values of some entries. *)
Fixpoint spend (column : vector) (entries : list entry) (used : int) : int :=
  match entries with [] => used | (i, _) :: rest => spend column rest (used + get column i) end.

(** The least and the greatest value in a domain. Most of the checker's time is spent here. Coq's virtual machine
    inlines nothing, so this calls no function but [get]. *)
Fixpoint extremes (column : vector) (d : domain) (low high : int) : int * int :=
  match d with
  | [] => (low, high)
  | (i, _) :: rest =>
      let v := get column i in
      if v <? low then extremes column rest v (if high <? v then v else high)
      else if high <? v then extremes column rest low v else extremes column rest low high
  end.

Fixpoint affordable (column : vector) (used : int) (d : domain) : domain :=
  match d with
  | [] => []
  | e :: rest =>
      if ceiling <? used + get column (fst e) then affordable column used rest else e :: affordable column used rest
  end.

(** What one inequality does to some domains. [floor] is the least that they cost together. *)
Inductive squeezed := Covered | Unchanged (floor : int) | Narrowed (floor : int) (domains : list domain).

(** The cheapest options add up on the way in, and the dear ones are dropped on the way out. *)
Fixpoint squeeze (column : vector) (used : int) (domains : list domain) : squeezed :=
  if ceiling <? used then Covered else
  match domains with
  | [] => Unchanged 0
  | d :: rest =>
      let (low, high) := extremes column d too_dear 0 in
      match squeeze column (used + low) rest with
      | Covered => Covered
      | Unchanged floor =>
          if ceiling <? used + floor + high then Narrowed (low + floor) (affordable column (used + floor) d :: rest)
          else Unchanged (low + floor)
      | Narrowed floor rest' =>
          Narrowed (low + floor)
            ((if ceiling <? used + floor + high then affordable column (used + floor) d else d) :: rest')
      end
  end.

(** Tries the columns in order, and gives up after [patience] in a row have dropped nothing. [left] counts those down.
    Returns the domains, or [None] if no cut is left. Neighbouring branches tend to end in the same way, so it also
    returns the columns with those that helped moved to the front. *)
Fixpoint try_columns (patience left : int) (path : list entry) (helpful idle columns : list vector)
    (domains : list domain) {struct columns} : list vector * option (list domain) :=
  match columns, left =? 0 with
  | column :: rest, false =>
      match squeeze column (spend column path 0) domains with
      | Covered => (column :: helpful ++ rev_append idle rest, None)
      | Unchanged _ => try_columns patience (left - 1) path helpful (column :: idle) rest domains
      | Narrowed _ domains' => try_columns patience patience path (column :: helpful) idle rest domains'
      end
  | _, _ => (helpful ++ rev_append idle columns, Some domains)
  end.

Definition narrow (patience : int) (path : list entry) := try_columns patience patience path [] [].

Local Close Scope uint63_scope.

(** * Soundness: a cut that meets every inequality is never lost *)

Definition cost (column : vector) (entries : list entry) : N := total (fun e : entry => val (get column (fst e))) entries.

(** Each entry is in its domain. *)
Definition drawn {A} : list A -> list (list A) -> Prop := Forall2 (@In A).

Lemma spend_le column entries : forall used, val (spend column entries used) <= val used + cost column entries.
Proof.
  unfold cost. induction entries as [|[i c] rest IH]; intro used; cbn [spend total fst]; [lia|].
  rewrite IH, val_add_le. lia.
Qed.

Lemma extremes_low column d : forall low high,
  val (fst (extremes column d low high)) <= val low /\
  forall e, In e d -> val (fst (extremes column d low high)) <= val (get column (fst e)).
Proof.
  induction d as [|[i c] d IH]; intros low high; cbn [extremes]; [easy|].
  destruct (less_spec (get column i) low); [|destruct (high <? _)%uint63];
    (edestruct IH as [L Rest]; split; [rewrite L; lia|]; intros e [<-|He]; [rewrite L; cbn [fst]; lia|now apply Rest]).
Qed.

Lemma affordable_keeps column used e d :
  In e d -> val used + val (get column (fst e)) <= full_price -> In e (affordable column used d).
Proof.
  intros H L. induction d as [|e' d IH]; [easy|]. cbn [affordable].
  destruct (less_spec ceiling (used + get column (fst e'))) as [Over|], H as [->|H]; auto using in_eq, in_cons.
  rewrite val_ceiling, val_add_le in Over. lia.
Qed.

Lemma squeeze_sound column todo domains : drawn todo domains ->
  forall used, val used + cost column todo <= full_price ->
  match squeeze column used domains with
  | Covered => False
  | Unchanged floor => val floor <= cost column todo
  | Narrowed floor domains' => val floor <= cost column todo /\ drawn todo domains'
  end.
Proof.
  induction 1 as [|e d todo domains He Drawn IH]; intros used L; cbn [squeeze];
    (destruct (less_spec ceiling used) as [Over|_]; [rewrite val_ceiling in Over; lia|]); [apply N.le_0_l|].
  change (cost column (e :: todo)) with (val (get column (fst e)) + cost column todo) in *.
  pose proof (proj2 (extremes_low column d too_dear 0) e He) as Low.
  destruct (extremes _ _ _ _) as [low high]. cbn [fst] in Low.
  assert (Keep : forall floor, val floor <= cost column todo ->
    val (low + floor) <= val (get column (fst e)) + cost column todo /\ In e (affordable column (used + floor) d)).
  { intros floor Floor. split; [|apply affordable_keeps; [easy|]]; rewrite val_add_le; lia. }
  specialize (IH (used + low)%uint63). lapply IH; [clear IH|rewrite val_add_le; lia].
  destruct (squeeze _ _ _) as [|floor|floor domains']; [easy| |].
  - intros [? ?]%Keep. destruct (ceiling <? _)%uint63; [split; [|constructor]|]; easy.
  - intros [[? ?]%Keep ?]. split; [easy|]. destruct (ceiling <? _)%uint63; now constructor.
Qed.

Section Target.
  Variable target : list entry.

  Definition met (columns : list vector) : Prop := Forall (fun column => cost column target <= full_price) columns.

  Lemma met_joined helpful idle rest : met helpful -> met idle -> met rest -> met (helpful ++ rev_append idle rest).
  Proof. unfold met. rewrite rev_append_rev, !Forall_app. auto using Forall_rev. Qed.

  Lemma try_columns_met patience path columns : met columns -> forall left helpful idle domains,
    met helpful -> met idle -> met (fst (try_columns patience left path helpful idle columns domains)).
  Proof.
    induction 1 as [|column rest Met Rest IH]; intros left helpful idle domains Helpful Idle; cbn [try_columns];
      [|destruct (left =? 0)%uint63]; try (apply met_joined; try easy; now constructor).
    destruct (squeeze _ _ _); [|apply IH; [easy|now constructor]|apply IH; [now constructor|easy]].
    constructor; [easy|]. now apply met_joined.
  Qed.

  Lemma try_columns_keeps patience path todo columns : Permutation target (path ++ todo) -> met columns ->
    forall left helpful idle domains, drawn todo domains ->
    exists domains', snd (try_columns patience left path helpful idle columns domains) = Some domains' /\
                     drawn todo domains'.
  Proof.
    intro P. induction 1 as [|column rest Met _ IH]; intros left helpful idle domains Drawn; cbn [try_columns];
      [|destruct (left =? 0)%uint63]; try now exists domains.
    lapply (squeeze_sound column todo domains Drawn (spend column path 0)).
    - destruct (squeeze _ _ _); [easy|auto|intros []; auto].
    - rewrite spend_le, val_0. unfold cost in *. now rewrite (total_perm _ _ _ P), total_app in Met.
  Qed.

  Theorem narrow_sound patience path columns domains columns' result :
    met columns -> narrow patience path columns domains = (columns', result) ->
    met columns' /\
    forall todo, Permutation target (path ++ todo) -> drawn todo domains ->
      exists domains', result = Some domains' /\ drawn todo domains'.
  Proof.
    intros Met E. change columns' with (fst (columns', result)). change result with (snd (columns', result)) at 2.
    rewrite <- E. split; [apply try_columns_met; [easy|constructor..]|]. intros. now apply try_columns_keeps.
  Qed.
End Target.
