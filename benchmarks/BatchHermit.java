import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.model.*;

/**
 * HermiT on many small merges in one process, since starting Java for each takes ten times as long as reasoning.
 * Each line of the file named by the argument is one merge: the paths of its ontologies, joined by tabs.
 * Each line of the output is "refused", "inconsistent", or the IRIs of the unsatisfiable classes.
 */
public class BatchHermit {
    public static void main(String[] arguments) throws Exception {
        System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "error");
        Configuration settings = new Configuration();
        settings.ignoreUnsupportedDatatypes = true;
        Map<String, Set<OWLAxiom>> read = new HashMap<>();
        for (String line : Files.readAllLines(Path.of(arguments[0]))) {
            Set<OWLAxiom> axioms = new HashSet<>();
            for (String path : line.split("\t")) {
                if (!read.containsKey(path)) {
                    OWLOntologyManager reader = OWLManager.createOWLOntologyManager();
                    read.put(path, reader.loadOntologyFromOntologyDocument(new File(path)).getAxioms());
                }
                axioms.addAll(read.get(path));
            }
            OWLOntology merge = OWLManager.createOWLOntologyManager().createOntology(axioms);
            Reasoner hermit;
            try {
                hermit = new Reasoner(settings, merge);
            } catch (IllegalArgumentException outsideOwlDl) {
                System.out.println("refused");
                continue;
            }
            if (!hermit.isConsistent()) {
                System.out.println("inconsistent");
                continue;
            }
            StringJoiner found = new StringJoiner(" ");
            for (OWLClass named : merge.getClassesInSignature())
                if (!named.isBuiltIn() && !hermit.isSatisfiable(named)) found.add(named.getIRI().toString());
            System.out.println(found);
        }
    }
}
