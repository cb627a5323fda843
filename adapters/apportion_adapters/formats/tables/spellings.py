"""Column titles as engineers write them, in English, German, French and Chinese, by role.

Case, accents, spaces and punctuation do not matter. The first title of a role is the usual one.
A title that is not here still gets a role if it is a known one plus "ID", "name" or a number.
"""

LEVEL_AS_SOLVED = "Level as solved"
DESCRIPTION_AS_SOLVED = "Description as solved"
COMPONENT_AS_SOLVED = "Component as solved"
"""Columns in which apportion repeats what it found. They are never read, as they may be stale."""

TITLES = {
    # Hazards and their targets
    "hazard": """Hazard, Hazards, Safety goal, Safety goals, SG, Failure condition, FC, Top event,
        Hazardous event, Hazardous events, Feared event, Undesired event, HE, Gefährdung, Gefahr,
        Gefährdungsereignis, Gefährliches Ereignis, Sicherheitsziel, Top-Ereignis, Fehlerzustand,
        Danger, Événement redouté, Événement dangereux, Objectif de sécurité, Condition de panne,
        Cas de panne, Événement sommet, 危害, 危害事件, 危险事件, 安全目标, 失效状态, 顶事件""",
    "level": """Level, Target, Target level, Required level, Allocated level, Safety level,
        Integrity level, Assurance level, Development assurance level, Stufe, Sicherheitsstufe,
        Niveau, Niveau requis, 等级, 安全等级, 汽车安全完整性等级, 研制保证等级""",
    "severity": """Severity, Severity class, Classification, Severity classification,
        Hazard class, Hazard classification, Failure condition classification, FC classification,
        Schwere, Schweregrad, Schadensschwere, Schadensausmaß, Einstufung, Klassifizierung,
        Sévérité, Gravité, 严重度, 严重性, 严重程度, 严重等级, 影响等级""",
    "exposure": "Exposure, Exposure class, Exposition, 暴露率, 暴露度, 暴露概率",
    "controllability": """Controllability, Controllability class, Beherrschbarkeit,
        Kontrollierbarkeit, Contrôlabilité, 可控性, 可控度""",
    "situation": """Situation, Situations, Operational situation, Operating situation,
        Driving situation, Scenario, Operational scenario, Operating mode, Operational mode, Phase,
        Flight phase, Phase of flight, Fahrsituation, Betriebssituation, Szenario, Flugphase,
        Situation de vie, Situation opérationnelle, Phase de vol, 场景, 运行场景, 驾驶场景, 工况,
        飞行阶段""",
    # Cut sets
    "cut set": """Cut set, Cut sets, Minimal cut set, Minimal cut sets, MCS, FFS,
        Functional failure set, Minimalschnitt, Minimalschnitte, Schnittmenge,
        Minimale Schnittmenge, Coupe, Coupes, Coupe minimale, Coupes minimales, 割集, 最小割集""",
    "events": """Events, Basic events, Members, Elements, Items, Failures, Cut set events,
        Event names, Ereignisse, Basisereignisse, Événements, Événements de base""",
    "event": """Event, Basic event, Primary event, Failure mode, Member, Single point fault,
        Single point failure, Single point of failure, Ereignis, Basisereignis, Einfachfehler,
        Fehlermodus, Ausfallart, Événement, Événement de base, Mode de défaillance, Panne simple,
        事件, 基本事件, 底事件, 失效模式, 单点故障""",
    "set": """Set, Set no, Set number, Set ID, Cut set no, Cut set number, Cut set ID, Cut set #,
        MCS no, MCS ID, MCS number, MCS #, FFS no, FFS ID, CS, CS#, Fault tree/CS#, 割集编号""",
    "number": "No, Nr, Number, #, Num, Nummer, Lfd. Nr, N°, Numéro, 序号",
    "id": "ID, Identifier, Kennung, Identifiant, 编号",
    "order": "Order, Size, Cardinality, Cut set order, Ordnung, Ordre, 阶数",
    "probability": """Probability, Prob, Unavailability, Wahrscheinlichkeit, Nichtverfügbarkeit,
        Probabilité, Indisponibilité, 概率""",
    "rate": """Failure rate, Frequency, Freq, Prob/Freq, Rate, Lambda, FIT, FIT rate, Ausfallrate,
        Taux de défaillance, 失效率""",
    # Gates
    "gate": "Gate, Top gate, Gatter, Porte, 门, 逻辑门",
    "type": "Type, Gate type, Logic, Typ, Gattertyp, Logik, Type de porte, Logique, 类型, 门类型",
    "vote": "Vote",
    "inputs": "Inputs, Input, Children, Eingänge, Eingang, Entrées, Entrée, 输入",
    "objecttype": "ObjectType",
    "objectindex": "ObjectIndex",
    "eventtype": "Event type, Ereignistyp, Type d'événement, 事件类型",
    "failuremodel": "FailureModel",
    # Elements
    "element": "Element, Item, 元素, 要素",
    "component": "Component, Komponente, Bauteil, Composant, 组件, 部件",
    "kind": "Kind, Event kind, Art, Nature, 种类",
    "category": "Category, Class, Kategorie, Catégorie, 类别",
    "weight": "Weight, Cost weight, Gewichtung, Pondération, 权重",
    "min": "Min, Minimum, Min level, Minimum level, At least",
    "max": "Max, Maximum, Max level, Maximum level, At most",
    "fixed": "Fixed, Fixed level, Preferred, Preferred level, Festgelegt, Imposé, 固定",
    "host": "Host, Hosted on, Runs on, Hôte, 宿主",
    "contained": "Contained, Partitioned",
    "relation": "Relation, Operator, Op, 关系",
    "value": "Value, Wert, Valeur, 值",
    "reason": "Reason, Rationale, Justification, Begründung, Grund, Raison, 理由, 原因",
    "group": """Group, Dependent group, Dependency group, Common cause, CCF group, Gruppe, Groupe,
        共因组""",
    "baseline": "Baseline",
    "setting": "Setting",
    # Words for people
    "description": """Description, Descriptions, Beschreibung, Bezeichnung, Libellé, Désignation,
        描述, 说明""",
    "name": "Name, Title, Label, Titel, Nom, 名称",
    "malfunction": """Malfunction, Malfunctioning behaviour, Malfunctioning behavior,
        Fehlfunktion, Dysfonctionnement, 功能异常, 故障行为""",
    "attribute": """Attribute, Comment, Comments, Note, Notes, Remark, Remarks, Importance,
        Contribution, Percent, Percentage, %, Total %, Rank, Count, Rev, Revision, Version, Status,
        Owner, Author, Date, Source, Reference, Ref, Notation, Warning, Conditions with no level,
        Reviewed, Checked, Approved, Done, Include, Included, Supplier, Effect, Effects, Total, Sum,
        Index, Row, Safe state, FTTI, Function, System, Parent, Page, Variant, Channel, Zone,
        Priority, Role, Signature, Change, Kommentar, Bemerkung, Anmerkung, Datum, Funktion,
        Sicherer Zustand, Lieferant, Commentaire, Remarque, Fonction, État sûr, Fournisseur, 备注,
        功能, 安全状态, 供应商, 日期""",
    "skip": f"{LEVEL_AS_SOLVED}, {DESCRIPTION_AS_SOLVED}, {COMPONENT_AS_SOLVED}",
    # Signs of a table that is about something else
    "fmeda": """Safety mechanism, Safety mechanisms, Diagnostic coverage, DC, Detection, RPN,
        Local effect, Failure mode distribution, Distribution, Residual fault, Latent fault,
        Safety related, Sicherheitsmechanismus, Diagnosedeckungsgrad, Mécanisme de sécurité,
        Couverture de diagnostic, 安全机制, 诊断覆盖率""",
    "requirement": """Requirement, Requirements, Requirement text, Req, Safety requirement, FSR,
        TSR, SSR, HSR, Functional safety requirement, Technical safety requirement, Anforderung,
        Sicherheitsanforderung, Exigence, Exigence de sécurité, 需求, 安全需求""",
    "allocated": "Allocated to, Allocation, Zugeordnet zu, Allouée à, 分配至",
    "test": """Test, Test case, TC, Expected, Expected result, Test result, Verdict, Pass/fail,
        Testfall, Erwartetes Ergebnis, Cas de test, Résultat attendu, 测试用例, 预期结果""",
    "signal": """Signal, Unit, Units, Resolution, Offset, Scaling, Cycle time, Einheit, Unité, 信号,
        单位""",
    "part": """Part no, Part number, Cost, Price, Unit price, Material, Manufacturer, Mass, Qty,
        Quantity, Teilenummer, Preis, Menge, Prix, Quantité, 零件号, 价格, 数量""",
}

WITH_LABEL = {
    "level": "{}, Target {}, {} level, {} target, Required {}, Allocated {}, {}等级",
    "min": "Min {}, Minimum {}",
    "max": "Max {}, Maximum {}",
    "fixed": "Fixed {}, Preferred {}",
}
"""Titles that hold a standard's label."""

MEMBER_STEMS = """Event, Basic event, Member, Item, Element, Failure, Failure mode, Cause, BE, Ev,
    E, Ereignis, Basisereignis, Événement, Événement de base, 事件, 基本事件, 底事件"""
INPUT_STEMS = "Input, Child, Eingang, Entrée, 输入"
SIDE_STEMS = "Side, Seite, Côté"
"""With a number after them, these title a member of a cut set, an input of a gate, or a side."""
